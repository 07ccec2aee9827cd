"""The paper of a certified facility summary. It asks nothing, so it is not among the forms that can be started."""

from worksheets.catalog.form import Form


class _Summary(Form):
    id = "facility-summary"
    agency = None
    title = "Facility summary"
    scope = "The facility's units, the record that counts for each, what is left out, its limits and its verdict."
    table_ids = ()


SUMMARY = _Summary()
