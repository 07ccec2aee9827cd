"""Printed forms: their content, rendering, sealing and verifying; and workbooks."""

import warnings

# pyHanko imports cryptography's DSA classes, which we never use; the warning would greet every command.
warnings.filterwarnings("ignore", "DSA is deprecated")
