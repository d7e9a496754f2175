# Published data, one set for each of five methods. The sets have nothing to do with each other.
program: Published examples
period: "2026"

report:
  commentary:
    components: >-
      The source gives no engineering estimate. The 1,000 hours used here is notional, so the
      comparisons with it mean nothing; the pooled estimates do not depend on it.
  sources:
    - "Ten pumps: Gaver and O'Muircheartaigh (1987), through the R package SMPracticals; their common estimate of 1,000 hours is notional."
    - "Bearing cages: Abernethy and others, Weibull Analysis Handbook (1983), through the R package SMRD; the two costs are notional."
    - "Four blocks: a reconstruction of the case study in NASA's heuristic for source data applicability (Al Hassan and others), which omits its inputs."
    - "Turbine wheels: Nelson (1982), through the R package survival; the requirement is notional."
    - "Growth test: ReliaSoft's Crow-AMSAA example, through the Python package reliability."

# Failures of ten pumps at a nuclear plant: Gaver and O'Muircheartaigh (1987), through the R package
# SMPracticals. The source gives no engineering estimate and no cost. The common 1,000 hours is
# notional, and the pooled fit does not depend on it.
components:
  parts: published/pumps.csv
  usage: published/pump_failures.csv
  exposure_unit: operating hours
  estimator: pooled

# 1,703 jet-engine bearing cages, of which six had fractured: Abernethy, Breneman, Medlin and
# Reinman, Weibull Analysis Handbook (1983), through the R package SMRD. The costs are notional.
wear:
  lives: published/wear_bearing_cages.csv
  planned_cost: 4000
  failure_cost: 20000
  horizon: 300

# A reconstruction of the four-block case study in NASA's heuristic for source data applicability
# (Al Hassan and others). The source reports a model error factor of 16.2, then 5.6 with better
# data for block 1, and omits its inputs. The four equal medians and the mission length are ours.
uncertainty:
  blocks: published/case_study_blocks.csv
  logic:
    name: Reconstructed case study
    parallel: [Block 1, {series: [Block 2, Block 3, Block 4]}]
  mission_hours: 10
  reruns:
    Reconstruction, block 1 at error factor 5:
      Block 1: {source: aerospace_same}
    Reconstruction, block 1 at error factor 6:
      Block 1: {source: aerospace_like}

# 432 turbine wheels, each inspected once for cracks: Nelson, Applied Life Data Analysis (1982),
# through the R package survival. The requirement is ours, for illustration.
storage:
  records: published/turbine_wheels.csv
  age_unit: hours
  requirement: 0.9

# A growth test that ended at its 22nd failure: ReliaSoft's Crow-AMSAA example, as published in the
# Python package reliability (reliability.Datasets.system_growth).
growth:
  test_failures: published/growth_test.csv
