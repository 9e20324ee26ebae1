"""Our readings of what every decision of a shape leaves open. A decision file adds those that are its own."""

from domain.grounds import reading

QUOTED = reading("The decision is known only from its successor: its quoted prices, and the successor's rules.")
OVER_BOTH = reading("Over both limits, the RK excess is counted up to the peak, not only up to the MRK.")
TG_ROUNDED = reading("tg φ is rounded half up to three places before the table is read.")
NO_KWH = reading("With kVArh but no kWh, the table's last row applies.")
PEAK_PRICE_ON_VN = reading("The peak is priced at the agreed RK type's price, or the monthly type's if there is none.")
GENERATION_AS_CAPACITY = reading("The generation charge that displaces the capacity charge takes its place here too.")
PRODUCER_VOLTAGE = reading("The point's own voltage decides the price of a plant.")
FEEDER_TIER = reading("One tier prices the whole RK of a feeder.")
FEEDER_STANDARD_PRICES = reading("A feeder's exceedance and peak are priced at the standard prices.")
TRIAL_FIRST_FLOOR = reading("The RK agreed before a trial is a floor from its first month.")
MRK_THROUGH_AMPS = reading("An NN MRK agreed in kW counts as the whole amperes that it rounds up to.")
TRACTION = reading("A traction group's RK is the sum of its points' RKs, and its excess is billed at the lead point.")
TEMPORARY = reading("A temporary rate pays for energy only.")
