# A small notional assessment. Replace the tables with your own, and delete the methods that you
# do not need. `relcore check assessment.yml` lists any problems; `relcore build` makes the report.
program: Notional fleet
period: 2026-Q4              # data after the period's last day is left out
# previous: reports/notional-fleet/2026-q3/r1    # adds a chapter on what changed since then
money: {currency: USD, base_year: 2026, inflation: 0.025}

# report:
#   organisation: Fleet Analysis Office
#   prepared_by: Reliability engineering
#   marking: OFFICIAL

components:
  parts: parts.csv             # part, mtbf_estimate, and whatever else you have
  usage: usage.csv             # part, period, hours, failures
  # Or, in place of usage, the fleet's hours and the removal log:
  # flying: flying.csv         # period, hours
  # removals: removals.csv     # part, date, reason
  # scored_out: [no fault found]
  estimator: adaptive          # or conjugate, pooled; the report backtests all three
  prior: {spread: 1.5, matches: mean_mtbf}
  # lots: [early, upgraded]    # oldest first, if the hours have a lot column
  # exposure_unit: miles
  forecast_hours: 3000
  other_costs: {manpower: 2400, fuel: 1800}    # per hour
  budget:
    hours: {2027: 12000, 2028: 12500, 2029: 13000, 2030: 13000, 2031: 13000}
    limit: 32000000
    # trend: -0.03             # the yearly change in all rates, in place of the fitted one
  spares: {budget: 2000000, fleet_size: 40, hours_per_day: 33}

# How sure is the probability of failure, and which data is worth improving?
uncertainty:
  # A rate per hour or a probability on demand for each block, and the class of its source.
  blocks: blocks.csv
  # Nest series, parallel and k_of_n (k must work). A block may appear more than once.
  logic:
    series:
      - Controller
      - parallel: [Pump A, Pump B]
      - k_of_n: {k: 2, of: [Sensor 1, Sensor 2, Sensor 3]}
      - Release valve
  # Or, in place of logic, the Open-PSA fault tree that you have:
  # fault_tree: model.xml
  mission_hours: 10
  # Data from other environments is converted to this one. These factors are notional.
  environment: AUF
  environment_factors: factors.csv
  # Blocks in one group share their uncertainty: fully, unless a correlation is given here.
  correlations: {pumps: 0.8}
  requirement: {reliability: 0.99}
  # The report lists the fewest improvements that it finds to reach this.
  target_error_factor: 3
  reruns:
    Valve data from another vehicle:
      Release valve: {source: specific_like}

storage:
  # Counts by age, as here; or a row per test, with product, type, serial, delivery_date,
  # test_date, inspection_date and result. Other columns can be covariates.
  records: records.csv
  age_unit: years              # or hours, days, weeks, months
  terms: [age]                 # such as [age, captive_hours, site, age^2, "age:captive_hours"]
  inventory: inventory.csv     # the units in store, for the forecast
  horizon_years: 10
  requirement: 0.9             # the least acceptable reliability
  confidence: 0.9              # verdicts and dates go by the lower bound at this level
  unit_cost: 400000            # to replace one unit
  # lot_effects: true          # judge each lot; needs a lot column in both tables
  # by_mode: true              # a curve for each failure mode; needs a mode column on failed tests
  # refurbish: {Motor: {age: 12, cost: 40000}}              # what renewing one mode would buy
  # surveillance: {tests: 60, test_cost: 25000, destructive: true, detect: 0.05}    # next year's sample
  # window_years: 5            # also fit the recent tests alone; needs test dates
  # predecessors: {New missile: {Notional missile: 0.5}}    # a new design borrows tests by weight

# Reliability growth. The concerns and the growth test each work without the other.
growth:
  concerns: concerns.csv       # what may be wrong with the design, and how likely each is
  classes: classes.csv         # Weibull hours for a real fault to show; or fit them to `heritage`
  activities: activities.csv   # the tests and analyses, with their costs
  efficacy: efficacy.csv       # the chance that each activity exposes each fault
  outcomes: outcomes.csv       # what has been run; an empty concern means that it found nothing
  service_life: 500            # operating hours
  requirement: {hours: 50, reliability: 0.9}      # and/or time_to_first_failure, in hours
  # budget: 100000             # adds the best plan that this buys
  # deadline_days: 60          # leaves out what cannot end in time
  # failure_cost: 8000         # with fleet_size, gives each activity a net worth
  # fleet_size: 50

  test_failures: failures.csv  # cumulative test hours at each failure
  test_end: 2000               # leave it out if the last failure ended the test
  target_mtbf: 400
  confidence: 0.8              # verdicts go by the one-sided bound, and not by the estimate
  # demonstration: {mtbf: 200, design_mtbf: 400}    # the shortest test that proves 200 hours
