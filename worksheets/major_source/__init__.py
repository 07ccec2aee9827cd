"""Whether a facility is a major source. Nothing here uses Django or keeps a result between calls.

The modules follow the calculation, and each uses only those above it:

    counted_worksheets    the worksheets that count for a unit
    shared_limits         a permit's limit on several units together, or its cap in tons
    calculation           one worksheet's tons a year
    assumption_bounds     how high or low those could be, given what we assumed
    assumed_efficiency    the same, for a boiler that is known only by its output
    out_of_date           whether the worksheet still agrees with its equipment record and today's factors
    worksheet_emissions   all of that for one worksheet, with what each of its claims takes off
    emission_units        a unit with all of its worksheets, or the reason that it is left out
    caps                  what a cap in tons on the whole facility does to its totals
    totals                the units added up, under the permit limits that they share
    verdict               the totals against the thresholds in `thresholds/`: major, minor or incomplete
    wording               how pollutants, thresholds and verdicts are said
    claim_effects         what each claim takes off the facility's totals
    break_even            the figure at which an assumption changes the verdict
    location_questions, open_questions    the questions whose answers could change the verdict
    hap_status            whether it is major for hazardous pollutants alone
    notices               what a reader of the summary should be warned of
    summary               all of the above as one object, which is what other packages use
    permit_options        the permit conditions that would keep the facility minor

Nothing here asks which form, fuel or kind of equipment it has. Each worksheet's result says what it rests on.
"""
