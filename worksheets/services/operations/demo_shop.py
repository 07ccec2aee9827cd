"""The answers of the demo's metal-finishing shop. Its products and figures are made up."""

POWDER = {
    "materials/1/name": "Sample black powder",
    "materials/1/rate": "30 lb/hr",
    "materials/1/voc": "1%",
    "materials/1/solids": "0%",
    "materials/1/lists_no_hap": "yes",
}
_WASHER = {
    "type": "cold",
    "area": "6 ft2",
    "voc": "100%",
    "ingredients/1/name": "Petroleum distillates",
    "ingredients/1/cas": "64742-47-8",
    "ingredients/1/content": "99-100%",
}
_COLLECTOR = {
    "air_flow": "8,000 cfm",
    "outlet_loading": "0.005 gr/ft3",
    "efficiency": "99",
    "ingredients/1/name": "Manganese",
    "ingredients/1/content": "1%",
    "control_required_by_permit": "yes",
    "permit_number": "24-118",
}
_TANK = {
    "process": "other",
    "fugitive": "no",
    "site_factors/VOC/value": "0.08 tons/yr",
    "site_factors/VOC/basis": "Sample TANKS report",
    "emits_nothing_else": "yes",
}
_WELDING = {"process": "welding-gmaw-e70s", "rate": "20 lb/hr", "fugitive": "no"}
_TOWER = {"circulation": "900 gpm", "dissolved_solids": "2,500 ppm"}
# ID, description, kind, and the answers of its worksheet.
PROCESSES: list[tuple[str, str, str, dict[str, str]]] = [
    ("PB-1", "Paint booth", "paint-booth", {}),
    ("PW-1", "Parts washer", "parts-washer", _WASHER),
    ("W-1", "Welding bay", "process", _WELDING),
    ("DC-1", "Grinding dust collector", "collector", _COLLECTOR),
    ("CT-1", "Cooling tower", "tower", _TOWER),
    ("T-1", "Solvent tank", "process", _TANK),
]
