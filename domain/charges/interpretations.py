"""Our readings of what every decision of a shape leaves open. A decision file adds those that are its own."""

from domain.kernel.provenance import interpretation

OVER_BOTH = interpretation("Over both limits, the RK excess is counted up to the peak, not only up to the MRK.")
TG_ROUNDED = interpretation("tg φ is rounded half up to three places before the table is read.")
NO_KWH = interpretation("With kVArh but no kWh, the table's last row applies.")
PEAK_PRICE_ON_VN = interpretation(
    "The peak is priced at the agreed RK type's price, or the monthly type's if there is none."
)
GENERATION_AS_CAPACITY = interpretation(
    "The generation charge that displaces the capacity charge takes its place here too."
)
PRODUCER_VOLTAGE = interpretation("The point's own voltage decides the price of a plant.")
FEEDER_TIER = interpretation("One tier prices the whole RK of a feeder.")
FEEDER_STANDARD_PRICES = interpretation("A feeder's exceedance and peak are priced at the standard prices.")
TRIAL_FIRST_FLOOR = interpretation("The RK agreed before a trial is a floor from its first month.")
MRK_THROUGH_AMPS = interpretation("An NN MRK agreed in kW counts as the whole amperes that it rounds up to.")
TRACTION = interpretation(
    "A traction group's RK is the sum of its points' RKs, and its excess is billed at the lead point."
)
TEMPORARY = interpretation("A temporary rate pays for energy only.")
