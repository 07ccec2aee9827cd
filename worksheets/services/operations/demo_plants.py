"""The demo's sample facilities, and the history of each."""

from decimal import Decimal

from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.designations import OZONE
from worksheets.major_source.thresholds.location import DesignationAnswer
from worksheets.models import (
    Facility,
    State,
)
from worksheets.services.companies import locations, saving
from worksheets.services.drafts import workflow
from worksheets.services.facility import permit_limits
from worksheets.services.operations import demo_shop
from worksheets.services.operations.demo_actions import Actions, Signing
from worksheets.services.records import disputes
from worksheets.services.review import decisions

_MILL_PERMIT = "0420-30500101"


def build(demo: Actions) -> None:
    """Everything is filled in and signed before anything is reviewed, so that the PDFs are made side by side."""
    corporation, foods = demo.company("Sample Corporation"), demo.company("Example Foods")
    lansing = _fill_lansing(demo, demo.facility(corporation, "michigan", "Lansing Plant", "Lansing", "MI", "48933"))
    mill = _fill_mill(demo, demo.facility(corporation, "chattanooga", "River Mill", "Chattanooga", "TN", "37402"))
    power_house = _fill_power_house(
        demo, demo.facility(corporation, "san-diego", "Harbor Power House", "San Diego", "CA", "92101")
    )
    _fill_cannery(demo, demo.facility(foods, "san-diego", "Bayside Cannery", "San Diego", "CA", "92113"))
    _fill_metal_shop(demo, demo.facility(corporation, "michigan", "Metal Finishing Shop", "Jackson", "MI", "49201"))
    dairy = demo.facility(foods, "michigan", "Lakeshore Dairy", "Benton Harbor", "MI", "49022")
    dairy_boilers = _fill_dairy(demo, dairy)

    corrected_boiler = _review_lansing(demo, *lansing)
    amended_boiler = _review_mill(demo, *mill)
    _review_power_house(demo, *power_house)
    for boiler in dairy_boilers:
        boiler.finish()
    demo.certify(dairy)

    corrected_boiler.finish()
    notations = "Replaces revision 1 after the burner tune-up."
    decisions.approve(demo.engineer, amended_boiler.finish(), _MILL_PERMIT, notations)


def _fill_lansing(demo: Actions, plant: Facility) -> list[Signing]:
    main = demo.worksheet(demo.unit(plant, "B-1", "Main steam boiler", 70_000_000))
    process = demo.worksheet(demo.unit(plant, "B-2", "Process boiler", 11_700_000, control="low-nox"))
    demo.answer(process, control_required_by_permit="no")
    heaters = demo.worksheet(demo.unit(plant, "SH-1", "Warehouse unit heaters", 150_000, "space-heater", count=12))
    workflow.hand_over(demo.preparer, heaters, demo.signer)
    demo.worksheet(demo.unit(plant, "B-3", "Standby boiler", 8_400_000, control=""))
    office = demo.worksheet(demo.unit(plant, "SH-2", "Office heaters", 20_000, "space-heater", count=4))
    rental = demo.worksheet(demo.unit(plant, "B-4", "Rental boiler", 25_000_000))
    return [demo.start_signing(worksheet) for worksheet in (main, process, office, rental)]


def _review_lansing(demo: Actions, main: Signing, process: Signing, office: Signing, rental: Signing) -> Signing:
    """One worksheet is approved, two are returned and one is withdrawn. The process boiler's is signed again."""
    decisions.approve(demo.engineer, main.finish(), "PTI 101-26", "Figures agree with the nameplate.")

    first = process.finish()
    decisions.add_comment(demo.engineer, first, "answer:heat_input", "This is the output rating. Use the input rating.")
    decisions.add_comment(
        demo.engineer, first, "line:D", "Permit 58-19 requires these burners, so Table 2 is open to you."
    )
    decisions.send_back(demo.engineer, first, State.RETURNED, "Two corrections; see the comments.")
    process.worksheet.equipment.heat_input = Decimal(14_600_000)
    saving.save_equipment(demo.preparer, process.worksheet.equipment)
    demo.answer(process.worksheet, control_required_by_permit="yes", permit_number="58-19")

    sent = office.finish()
    decisions.add_comment(demo.engineer, sent, "answer:heaters", "The site plan shows six heaters in the offices.")
    decisions.send_back(demo.engineer, sent, State.RETURNED, "Two heaters seem to be missing.")

    rental.finish()
    workflow.withdraw(demo.signer, rental.worksheet, "The rental was cancelled.")
    reason = "The rental was cancelled before it was delivered."
    saving.set_retired(demo.signer, rental.worksheet.equipment, True, reason)
    return demo.start_signing(process.worksheet)


def _fill_mill(demo: Actions, mill: Facility) -> list[Signing]:
    boiler = demo.unit(mill, "B-1", "Boiler 1", 51_000_000, other_fuels=["distillate-oil"])
    gas = demo.worksheet(boiler)
    demo.answer(gas, excess_air_percent="20", max_fuel_rate="50,000 ft3/hr", factor_source="AP-42 section 1.4")
    demo.answer(gas, **{"factors/PM": "7.6", "factors/SO2": "0.6", "factors/HC": "11", "factors/NOx": "100"})
    oil = demo.worksheet(boiler, "distillate-oil")
    demo.answer(oil, max_fuel_rate="36 gal/hr", factor_source="AP-42 section 1.3, at 0.05% sulfur")
    demo.answer(oil, **{"factors/PM": "3.3", "factors/SO2": "7.1", "factors/HC": "0.34", "factors/NOx": "20"})
    return [demo.start_signing(gas), demo.start_signing(oil)]


def _review_mill(demo: Actions, gas: Signing, oil: Signing) -> Signing:
    """The gas worksheet is approved, amended and signed again. The oil worksheet waits for review."""
    decisions.approve(demo.engineer, gas.finish(), _MILL_PERMIT)
    oil.finish()
    workflow.reopen(demo.preparer, gas.worksheet)
    demo.answer(gas.worksheet, excess_air_percent="15")
    return demo.start_signing(gas.worksheet)


def _fill_power_house(demo: Actions, station: Facility) -> list[Signing]:
    boiler = demo.worksheet(demo.unit(station, "B-1", "Power boiler", 150_000_000, fuel="residual-oil"))
    site_factor = {"site_factors/NOx/value": "52 lb/1000 gal", "site_factors/NOx/basis": "Source test, March 2026"}
    demo.answer(boiler, annual_fuel="2,000,000 gal", **site_factor)
    office = demo.worksheet(demo.unit(station, "B-2", "Office boiler", 255_000))
    return [demo.start_signing(boiler), demo.start_signing(office)]


def _review_power_house(demo: Actions, boiler: Signing, office: Signing) -> None:
    """One worksheet waits for review. The other's signature is disputed, so it is rejected and started again."""
    boiler.finish()
    disputed = office.finish()
    disputes.dispute(demo.signer, disputed, "I meant to sign the worksheet for another boiler.")
    decisions.send_back(demo.engineer, disputed, State.REJECTED, "The signature is disputed. File a new worksheet.")
    demo.worksheet(office.worksheet.equipment)


def _fill_cannery(demo: Actions, cannery: Facility) -> None:
    """Its NOx is a little over the 25 tons of a severe ozone area."""
    locations.answer_designation(demo.signer, cannery, OZONE, DesignationAnswer(True, "Sample data: no check"))
    for unit in (
        demo.unit(cannery, "B-1", "Retort boiler", 33_500_000),
        demo.unit(cannery, "B-2", "Cleanup boiler", 20_900_000),
        demo.unit(
            cannery, "D-1", "Can dryers", 2_000_000, "process-heater", count=2, fuel_only="They dry rinse water."
        ),
        demo.unit(cannery, "EG-1", "Standby generator", None, "emergency-generator", fuel="diesel", power=Decimal(250)),
    ):
        demo.worksheet(unit)


def _fill_metal_shop(demo: Actions, shop: Facility) -> None:
    """Everything is counted but the paint booth, which is left for the visitor."""
    generator = {"fuel": "diesel", "kilowatts": Decimal(150)}
    oven = demo.unit(shop, "O-1", "Powder cure oven", 2_500_000, "process-heater")
    for unit in (
        demo.unit(shop, "B-1", "Wash line boilers", 4_200_000, count=2),
        demo.unit(shop, "EG-1", "Standby generator", None, "emergency-generator", **generator),
        oven,
    ):
        demo.worksheet(unit)
    demo.process_worksheet(oven, demo_shop.POWDER)
    for unit_id, name, kind, answers in demo_shop.PROCESSES:
        unit = demo.unit(shop, unit_id, name, None, kind, fuel="", control="")
        if answers:
            demo.process_worksheet(unit, answers)


def _fill_dairy(demo: Actions, dairy: Facility) -> list[Signing]:
    """It is under the 50 tons of a serious ozone area only by a limit that its boilers share."""
    pasteurizer = demo.worksheet(demo.unit(dairy, "B-1", "Pasteurizer boiler", 60_000_000))
    wash = demo.worksheet(demo.unit(dairy, "B-2", "Wash boilers", 40_000_000, count=2))
    limit = SharedLimit(("B-1", "B-2"), Decimal(850_000_000), "ft3", "PTI 77-21, condition 2", "natural-gas")
    permit_limits.add_shared_limit(demo.preparer, dairy, limit)
    chiller = demo.unit(dairy, "C-1", "Milk chiller", None, "other", fuel="", control="")
    saving.declare_no_emissions(demo.preparer, chiller, "It is electric, and its circuit is closed.")
    return [demo.start_signing(pasteurizer), demo.start_signing(wash)]
