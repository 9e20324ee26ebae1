"""The benchmarks' loads and prices in NREL PySAM's Utilityrate5."""

import time

from PySAM import Utilityrate5

from benchmarks import ledgers

PER_KW, PER_KWH, OVER_RK = 4.5545, 0.009776 + 0.0032, 33.1939


def peer_totals(points: int) -> tuple[list[float], float]:
    """Each year's total, and the seconds for all. One model is reused, and making the loads is not timed."""
    model, one_period, totals, seconds = Utilityrate5.new(), [[1] * 24] * 12, [], 0.0
    schedules = {f"ur_{charge}_sched_{days}": one_period for charge in ("ec", "dc") for days in ("weekday", "weekend")}
    rates = {"ur_ec_tou_mat": [[1, 1, 1e38, 0, PER_KWH, 0]], "ur_dc_enable": 1, "ur_dc_tou_mat": [[1, 1, 1e38, 0]]}
    model.assign(
        {
            "Lifetime": {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0},
            "SystemOutput": {"gen": [0.0] * 35040, "degradation": [0]},
            "ElectricityRates": {"en_electricity_rates": 1, "rate_escalation": [0], **schedules, **rates},
        }
    )
    for number in range(points):
        load, rk = (ledgers.watts(number) / 1000).tolist(), ledgers.rk_kw(number)
        began = time.perf_counter()
        model.Load.load, model.ElectricityRates.ur_monthly_fixed_charge = load, rk * PER_KW
        tiers = [tier for month in range(12) for tier in ([month, 1, rk, 0], [month, 2, 1e38, OVER_RK])]
        model.ElectricityRates.ur_dc_flat_mat = tiers
        model.execute(0)
        totals.append(model.Outputs.utility_bill_wo_sys_year1)
        seconds += time.perf_counter() - began
    return totals, seconds
