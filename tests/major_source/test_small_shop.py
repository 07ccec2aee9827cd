"""A small metal shop, from nothing but what its manager knows."""

from tests.support.plants import boiler, engine, piece, summed, worksheet

HOURS = {"hours_worked_per_year": "2,000"}


def booth(use, density, xylene):
    ingredients = [{"name": "Xylene", "content": xylene}]
    paint = {"name": "Paint", "rate": use, "voc": "3.5 lb/gal", "density": density, "ingredients": ingredients}
    return worksheet("coating", materials=[paint], **HOURS)


def test_it_is_minor_with_no_open_question():
    collector = {"type": "cartridge", "air_flow": "6000 cfm", "vents_indoors": True, "lists_no_hap": "unknown"}
    summary = summed(
        piece("B", boiler(6.3)),
        piece("G", engine("150 kW")),
        piece("PB-1", booth("900 gal/yr", "11.5 lb/gal", "10-25%")),
        piece("PB-2", booth("1200 gal/yr", "9 lb/gal", "5%")),
        piece("PW", worksheet("degreaser", type="cold", area="36 x 24 in", voc="100%")),
        piece("DC", worksheet("dust-collector", **collector)),
        piece(
            "W", worksheet("general-process", process="welding-gmaw-e70s", rate="8,000 lb/yr for all", **HOURS), count=6
        ),
        piece("T", worksheet("storage-tank", liquid="diesel", capacity="500 gal")),
        piece("Y", kind="road"),
        area="serious",
        listed_category=False,
    )
    assert (summary.verdict, summary.is_synthetic, summary.open_questions) == ("minor", False, [])
