import django.db.models.deletion
from django.db import migrations

import worksheets.models.fields


class Migration(migrations.Migration):
    dependencies = [("worksheets", "0012_facility_of_each_submission")]
    operations = [
        migrations.AlterField(
            model_name="submission",
            name="facility",
            field=worksheets.models.fields.FacilityOfItsWorksheet(
                on_delete=django.db.models.deletion.PROTECT, related_name="submissions", to="worksheets.facility"
            ),
        ),
    ]
