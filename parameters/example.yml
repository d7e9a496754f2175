# A notional programme that uses every method. parameters/generator wrote its tables.
program: Notional fighter and missiles
period: 2026-Q4
previous: example-2026-Q3.yml    # once that is issued, name its edition's folder instead
money: {currency: USD, base_year: 2026, inflation: 0.025, discount_rate: 0.02, years: 5}

report:
  organisation: Notional Programme Office
  prepared_by: Reliability engineering
  reviewed_by: Chief engineer's office
  marking: NOTIONAL DATA
  sources: [Every table is notional and comes from a seeded generator.]
  commentary:
    changes: >-
      From this quarter, removals for **induced damage** are scored in, since the programme pays
      for them whatever their cause. That ruling is why the assumptions move the cost.
  assumptions:
    - {text: The fleet flies the planned hours in the same mission mix., owner: Operations}
    - {text: Repair prices hold in real terms until the next contract., owner: Contracts}
    - {text: Missiles drawn for surveillance are typical of their lots., owner: Munitions}

components:
  # Each 2026-Q4 export adds the quarter and restates what it shares with the file before it.
  parts:
    - example/components/parts.csv
    - {file: example/components/parts_2026-Q4.csv, replaces: true}
  flying:
    - example/components/flying.csv
    - {file: example/components/flying_2026-Q4.csv, replaces: true}
  removals:
    - example/components/removals.csv
    - {file: example/components/removals_2026-Q4.csv, replaces: true}
  scored_out: [no fault found]
  lots: [early, upgraded]
  estimator: adaptive
  costs: invoices
  changeovers: {34-102A: 34-102}
  forecast_hours: 8400
  other_costs:
    manpower: {low: 8300, likely: 8900, high: 10200}
    fuel: {low: 3400, likely: 4300, high: 6100}
    support and training: {low: 3200, likely: 3600, high: 4500}
    system improvements: {low: 1500, likely: 2100, high: 3600}
  budget:
    hours:
      2027: {low: 32000, likely: 34000, high: 36000}
      2028: {low: 33000, likely: 36000, high: 39000}
      2029: {low: 34000, likely: 38000, high: 42000}
      2030: {low: 34000, likely: 38000, high: 42000}
      2031: {low: 34000, likely: 38000, high: 42000}
    prices: {low: 0.95, likely: 1, high: 1.1}
    limit: 1100000000
  spares: {budget: 30000000, availability: 0.85, fleet_size: 140, hours_per_day: 92}
  show_parts: [32-401]

monitoring:
  window: 1        # the periods are quarters
  baseline: 8
  actions: example/monitoring/actions.csv
  guarantees: example/monitoring/guarantees.csv

# The ages of twelve parts are tracked. A planned removal costs what the parts table gives.
wear:
  installed: example/components/installed.csv
  failure_cost: {32-107: 140000, 32-410: 9000, 49-303: 190000, 78-109: 6000, 73-406: 2500}

# A notional air-to-air engagement, which draws on the fleet, the stock and the radar upgrade.
uncertainty:
  fault_tree: example/uncertainty/engagement.xml
  blocks: example/uncertainty/blocks.csv
  links:
    Avionics-cooling: {components: 21-201}
    Hydraulic-pump-A: {components: 29-101}
    Hydraulic-pump-B: {components: 29-101}
    Dead-from-storage: {storage: Kestrel air-to-air}
    Radar-design-faults: {growth: current}
  mission_hours: 2
  samples: 16384
  environment: AUF
  environment_factors: example/uncertainty/factors.csv
  correlations: {Fin-actuators: 0.7, Cartridges: 1}
  requirement: {reliability: 0.86, confidence: 0.9}
  target_error_factor: 1.45
  reruns:
    Fuze data from the sister missile:
      Proximity-fuze: {source: specific_same}
    Seeker flown 3,000 hours, 9 failures:
      Seeker: {hours: 3000, failures: 9}
    Both:
      Proximity-fuze: {source: specific_same}
      Seeker: {hours: 3000, failures: 9}

storage:
  records: example/storage/records.csv
  age_unit: years
  terms: [age, captive_hours, storage_sites, climate]
  accumulating: [captive_hours]
  inventory: example/storage/inventory.csv
  horizon_years: 10
  requirement: 0.9
  window_years: 5
  draws: 1000
  predecessors:
    Kestrel ER: {Kestrel air-to-air: 0.3}
  improvement:
    Kestrel ER: 0.25
  confidence: 0.9
  lot_effects: true
  by_mode: true
  refurbish: {Motor: {age: 12, cost: 40000}}
  surveillance: {tests: 120, test_cost: 25000, destructive: true, detect: 0.05}

# A notional radar upgrade.
growth:
  concerns: example/growth/concerns.csv
  judgements: example/growth/judgements.csv
  fault_counts: example/growth/fault_counts.csv
  classes: example/growth/classes.csv
  heritage: example/growth/heritage.csv
  activities: example/growth/activities.csv
  efficacy: example/growth/efficacy.csv
  outcomes: example/growth/outcomes.csv
  service_life: 8000
  requirement: {hours: 200, reliability: 0.9}
  budget: 1000000
  deadline: 2027-06-30
  failure_cost: 6000
  fleet_size: 100
  test_failures: example/growth/test_failures.csv
  test_end: 2920
  target_mtbf: 180
  test_phases: {DT1: 730, DT2: 2920}
  delayed_fixes: true
  planning_curve:
    initial_mtbf: 50
    goal_mtbf: 180
    management_strategy: 0.95
    fix_effectiveness: 0.8
    phases: {DT1: 730, DT2: 2190, DT3: 2200}
  demonstration: {mtbf: 120, design_mtbf: 180, confidence: 0.8}

scenarios:
  Heavy jamming:
    uncertainty: {house_events: {Jamming: true}}
  Stricter radar requirement:
    growth: {requirement: {hours: 200, reliability: 0.92}}
