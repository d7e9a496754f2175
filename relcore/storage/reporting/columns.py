"""The title of each result table, and how each of its columns is headed."""

from relcore.results import Column
from relcore.tabulate import ranged

Layout = tuple[str, dict[str, Column]]


def layouts(age_unit: str, currency: str) -> dict[str, Layout]:
    def text(label: str) -> Column:
        return Column(label, "text")

    def count(label: str) -> Column:
        return Column(label, "count")

    def percent(label: str) -> Column:
        return Column(label, "percent")

    def age(label: str) -> Column:
        return Column(label, "number", age_unit)

    def money(label: str) -> Column:
        return Column(label, "money", currency)

    band = {"reliability": percent("Reliability"), "low": percent("Low"), "high": percent("High")}
    tally = {"tested": count("Tests"), "failed": count("Failures")}
    estimates = {
        "term": text("Term"),
        "estimate": Column("Estimate"),
        "std_error": Column("Standard error"),
        "low": Column("Low"),
        "high": Column("High"),
    }
    model, fit = {"model": text("Model")}, {"fit": text("Fit")}
    crossing = ranged("crossing_age", age("Crossing age"))
    tables: dict[str, Layout] = {
        "products": (
            "The products compared",
            tally
            | model
            | {"oldest_tested": age("Oldest age tested")}
            | ranged("reliability_oldest", percent("Reliability at that age"))
            | {"requirement": percent("Requirement")}
            | crossing
            | ranged("crossing_date", Column("Oldest unit crosses", "date"))
            | ranged("stock_crossing_date", Column("Stock crosses", "date"))
            | {"stock_already_below": Column("Already below", "flag")}
            | {"units": count("Units in store")}
            | ranged("reliability_now", percent("Reliability of the stock now"))
            | ranged("failed_at_horizon", count("Failed by the horizon"))
            | {"cost_years": count("Years in the summary's cost")}
            | {"failed_in_cost_years": count("Failed in those years")}
            | {"borrowed_share": percent("Borrowed"), "retested": Column("Retested", "flag")}
            | {"converged": Column("Chains converged", "flag")}
            | {"verdict": text("Verdict"), "reliability_bound": percent("Lower bound")}
            | {"confidence": percent("Confidence"), "tests_needed": count("More passes needed")}
            | {"service_life": age("Age demonstrated")},
        ),
        "lots": (
            "Each lot's reliability now, and what to do with it",
            {"lot": text("Lot")}
            | tally
            | {"units": count("Units"), "reliability": percent("Reliability")}
            | {"reliability_low": percent("Lower bound"), "flagged": Column("Flagged", "flag")}
            | {"expiry_date": Column("Expires", "date"), "action": text("Action")}
            | {"reliability_high": percent("Upper bound"), "verdict": text("Verdict")}
            | {"years_left": Column("Years left"), "age": age("Age")}
            | {
                "expected": Column("Failures expected"),
                "p_value": Column("p-value", "probability"),
            },
        ),
        "modes": (
            "Each failure mode's part in the end of life",
            {"mode": text("Mode"), "failed": count("Failures")}
            | ranged("share_at_crossing", percent("Share at the crossing"))
            | {"limits_life": Column("Limits life", "flag"), "age": age("At age")}
            | {"reliability": percent("Reliability at that age")}
            | model,
        ),
        "mode_curves": (
            "Reliability of a typical unit against age, for each failure mode",
            {"mode": text("Mode"), "age": age("Age")} | band,
        ),
        "refurbishment": (
            "What refurbishing buys, against replacing units at the end of their life",
            {"mode": text("Refurbish"), "age": age("At age"), "cost": money("Cost a unit")}
            | {"life": age("Life without"), "life_after": age("Life with")}
            | ranged("years_gained", Column("Years gained"))
            | ranged("saving", money("Saving a unit"))
            | {"units": count("Units in time"), "total_saving": money("Saving on those")}
            | {"late": Column("Too late", "flag"), "recommended": Column("Pays", "flag")},
        ),
        "sample_plan": (
            "Next year's sample",
            {"lot": text("Lot"), "tests": count("Tests")}
            | {"detection_chance": percent("Chance of detecting the drop")}
            | {"age_from": age("From age"), "age_to": age("To age"), "units": count("In store")}
            | {"reliability": percent("Reliability now"), "alarm_at": count("Alarm at failures")}
            | {"false_alarm": percent("Chance of a false alarm"), "cost": money("Cost of tests")}
            | {"units_used": count("Units used up"), "value_used": money("Their value")},
        ),
        "stock": (
            "The units in store, in groups of like units",
            {"lot": text("Lot"), "units": count("Units"), "age": age("Age")}
            | {"last_pass_age": age("Age at the last pass")}
            | {"reliability_now": percent("Reliability now")}
            | {"reliability_at_horizon": percent("Reliability at the horizon")}
            | {"failed_at_horizon": count("Failed by the horizon")},
        ),
        "coefficients": (
            "Coefficients of the logistic regression",
            fit
            | estimates
            | {"logit_of": text("Logit of"), "r_hat": Column("R-hat")}
            | {"ess": count("Effective draws"), "ess_tail": count("Effective draws, tails")},
        ),
        "models": (
            "Four models on the same observations",
            model
            | {"log_likelihood": Column("Log-likelihood"), "aic": Column("AIC")}
            | {"shape": Column("Shape"), "scale": age("Scale"), "best": Column("Best", "flag")}
            | {"parameters": count("Parameters"), "aic_gap": Column("AIC above the least")},
        ),
        "curve": (
            "Reliability of a typical unit against age",
            fit
            | {"age": age("Age")}
            | band
            | model
            | {"extrapolated": Column("Extrapolated", "flag")},
        ),
        "forecast": (
            "Failed units in store",
            {"years": count("Years ahead"), "units": count("Units")}
            | ranged("failed", count("Failed"), "_mean")
            | ranged("newly_failed", count("Newly failed"), "_mean")
            | ranged("cost", money("Cost to replace all failed"), "_mean")
            | {"new_cost_mean": money("Cost to replace newly failed")}
            | {"reliability": percent("Reliability"), "extrapolated": percent("Extrapolated")}
            | {"models_low": count("Failed, lowest model")}
            | {"models_high": count("Failed, highest model"), "date": Column("Date", "date")},
        ),
        "alternatives": (
            "What each model, and the plain pass ratio, would have said",
            model
            | {"aic_gap": Column("AIC above the least"), "age": age("Age")}
            | {"reliability": percent("Reliability at that age")}
            | {"crossing_age": age("Crossing age")}
            | {"failed_at_horizon": count("Failed by the horizon")},
        ),
        "forecast_model": (
            "Coefficients of the model behind the forecast",
            model | estimates | {"mode": text("Mode")},
        ),
        "draws": (
            "Posterior draws of the curve, with all lots and modes together",
            model | {"draw": count("Draw"), "term": text("Term"), "value": Column("Coefficient")},
        ),
        "chains": (
            "Convergence of each Bayesian fit",
            fit
            | model
            | {"sampler": text("Sampler"), "draws": count("Draws"), "r_hat": Column("Worst R-hat")}
            | {"ess": count("Fewest effective draws"), "converged": Column("Converged", "flag")},
        ),
        "effects": (
            "Mean chance of passing against each covariate",
            {"covariate": text("Covariate"), "level": text("Level"), "value": Column("Value")}
            | band,
        ),
        "checks": (
            "Failures seen against those that the fit predicts",
            {"by": text("Grouped by"), "group": text("Group"), "centre": Column("Mean value")}
            | tally
            | ranged("expected", count("Predicted"))
            | {"p_value": Column("p-value of the grouping", "probability")}
            | ranged("passed", percent("Passed")),
        ),
        "validation": (
            "Scores on later tests of fits to earlier ones",
            model
            | tally
            | {"expected": count("Predicted failures"), "log_loss": Column("Log loss")}
            | {"brier": Column("Brier score")},
        ),
        "calibration": (
            "Predicted and observed failure shares in the later tests",
            {"tested": count("Tests"), "predicted": percent("Predicted")}
            | {"observed": percent("Observed"), "low": percent("Low"), "high": percent("High")},
        ),
        "window": (
            "The fit to recent tests beside the full fit",
            {"tests_used": text("Tests used")} | tally | {"age": age("Age")} | band | crossing,
        ),
        "borrowing": (
            "Where a new design's answer comes from",
            {"source": text("Tests of")}
            | tally
            | {"weight": Column("Weight"), "effective_tests": count("Count as")}
            | {"share": percent("Share of the information")},
        ),
        "test_plan": (
            "Further tests that would narrow the crossing age most",
            {"tests": count("Further tests"), "age_from": age("From age"), "age_to": age("To age")}
            | {"tests_at_age": count("Tests at these ages"), "narrowing": percent("Narrower by")}
            | {"range_now": age("Range now"), "range_after": age("Range after")},
        ),
    }
    product = {"product": text("Product")}
    return {key: (title, product | columns) for key, (title, columns) in tables.items()}
