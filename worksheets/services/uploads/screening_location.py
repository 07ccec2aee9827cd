"""The thresholds for a list or plant file that is screened without being stored."""

from dataclasses import dataclass, replace

from worksheets.major_source.thresholds.counties import County
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.location import Place
from worksheets.models import Agency
from worksheets.readers.plant_file.plant import Plant
from worksheets.services.companies import locations
from worksheets.services.uploads import plant_file


@dataclass(frozen=True)
class Screening:
    agency: Agency
    county: County | None = None
    area: str = ""  # in place of the county's class

    def area_and_place(self, plant: Plant | None = None) -> tuple[str, Place]:
        """What is asked for comes before what a plant file says."""
        plant = plant or Plant()
        area, place = plant_file.area_of(plant, self.agency.pk, self.agency.default_area), plant.place
        if self.county and self.county != place.county:
            area, place = ozone_class(self.county), Place(self.county, own=place.own)
        if self.area and self.area != area:
            area, place = self.area, replace(place, area_source="the request" if place.county else "")
        return area, locations.under(self.agency, replace(place, is_unplaced=self.agency.is_other and not place.county))

    def warnings(self, place: Place) -> list[dict[str, str]]:
        if place.county and (outside := locations.outside_its_territory(self.agency, place.county.state, place.county)):
            return [{"code": "outside-territory", "message": outside}]
        return []
