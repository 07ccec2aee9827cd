"""What an agency does beyond one worksheet: joining, setting its own figures, and deciding by the facility."""
