# What each paper took, wrote and found in this release.
papers:
  pokhrel_lamsal:
    parameters:
      alpha: 0.56
      beta: 0.64
      gamma: 0.012
      delta: 0.012
      E: 0.0225
      initial: [40, 20]
      t_end: 60
      audit: true
    files: extra_bifurcation_diagram.png extra_period.png extra_this_run.png figure_1_1.pdf figure_1_1.png
      figure_1_2.pdf figure_1_2.png figure_1_3.pdf figure_1_3.png figure_1_4.pdf figure_1_4.png figure_1_5.pdf
      figure_1_5.png results.json
    claims: {confirmed: 'equations-1-to-4:1 equations-12-13:1 critical-values:1 critical-values:4 equation-15:1
        eigenvalues:1 eigenvalues:2 eigenvalues:3 eigenvalues:4 eigenvalues:5 eigenvalues:7 equation-7:1
        equation-8:1 trajectories:1 trajectories:3 equation-9:1 equations-9-10:1 equation-10:1 figure-1-1:1
        figure-1-2:1 figure-1-3:1 figure-1-4:1 figure-1-2:4 figure-1-3:2 figure-1-3:3 figure-1-4:2 figure-1-4:3
        figures-1-2-to-1-5:1 conclusion:1 conclusion:2 conclusion:3 conclusion:4 conclusion:5', refuted: 'critical-values:2
        critical-values:3 eigenvalues:6 eigenvalues:8', misprint: 'trajectories:2 figure-1-2:2 figure-1-2:3',
      unverifiable: 'formulation:1'}
  yaacob_mustapha:
    parameters:
      a: 10
      b: 5
      c: 1
      d: 3
      e: 1
      qE: 1
      initial: [1, 1, 1]
      t_end: 30
      audit: true
    files: extra_bifurcation_diagram.png extra_this_run.png extra_yield_and_recovery.png figure_1.pdf
      figure_1.png figure_2.pdf figure_2.png figure_3.pdf figure_3.png figure_4.pdf figure_4.png results.json
      table_1.csv
    claims: {misprint: 'equation-1:1 scaling:1 equation-2:1 equation-3:1 stability-iii:2', refuted: 'scaling:2',
      confirmed: 'equilibria:1 equilibria:2 equilibria:3 equilibria:4 condition-v:1 condition-vi:1 stability-i:1
        stability-ii:1 stability-iii:1 stability-iii:3 stability-iii:4 table-1:1 table-1:2 table-1:3 table-1:4
        table-1:5 table-1:6 table-1:7 table-1:8 table-1:9 table-1:10 figure-1:1 figure-2:1 figure-3:1
        figure-4:1 conclusion:1'}
  lyimo_et_al:
    parameters:
      r1: 1.82
      mu1: 0.001
      mu2: 0.05
      k1: 300
      sigma: 1.5
      h: 0.5
      r3: 0.008
      mu3: 0.009
      k3: 50
      a: 0.674
      b: 1
      c: 0.125
      initial: [10, 10, 10]
      t_end: 12000
      audit: true
    files: extra_bifurcations_in_harvest.png extra_bifurcations_in_predation.png extra_stability_map.png
      extra_this_run.png figure_1.pdf figure_1.png figure_2.pdf figure_2.png figure_3.pdf figure_3.png
      figure_4.pdf figure_4.png results.json
    claims: {confirmed: 'assumption-iv:1 lemma-1-proof:1 lemma-1-proof:2 lemma-1-proof:3 lemma-1:1 equations-5-6:1
        equation-7:1 equations-8-9:1 equation-9:1 theorem-1:1 theorem-2:1 equation-13:1 sturm-sequence:1
        case-i:1 case-ii:1 case-v:1 case-vi:1 local-stability:1 local-stability:2 local-stability:3 local-stability:4
        local-stability:5 local-stability:6 local-stability:7 theorem-7:1 theorem-8:1 theorem-9:1 interior-stability:1
        interior-stability:2 interior-stability:5 figure-1:1 figure-2a:1 figure-2b:1 figures-3a-3b:1 figures-4a-4b:1
        conclusion:2 conclusion:4 conclusion:5 conclusion:6', refuted: 'lemma-1-proof:4 equation-1:1 lemma-1:2
        case-iii:1 case-iv:1 cases-i-to-vi:1 case-i:2 cases-i-ii:1 cases-i-iii:1 cases-v-vi:1 theorem-3:1
        lemma-2:1 theorem-5:1 theorem-6:1 theorem-9:2 interior-stability:3 interior-stability:4 theorem-10:1
        theorem-10:2 conclusion:1 figure-2c:1 conclusion:3 conclusion:7', misprint: 'equation-11:1 equation-13:2
        sturm-sequence:2 theorems-3-4:1', unverifiable: 'figure-3c:1'}
  divya_kavitha:
    parameters:
      r: 1.5
      k: 1.4
      beta: 1.15
      h: 0.5
      mu1: 0.05
      alpha: 0.7
      alpha1: 0.8
      epsilon: 1.47
      epsilon1: 0.8
      m: 0.1
      mu2: 0.7
      initial: [1.1, 0.6, 0.6]
      t_end: 100
      audit: true
    files: extra_bifurcation_diagram.png extra_harvest.png extra_stability_map.png extra_this_run.png
      figure_1.pdf figure_1.png figure_2.pdf figure_2.png figure_3.pdf figure_3.png figure_4.pdf figure_4.png
      figure_5.pdf figure_5.png figure_6.pdf figure_6.png figure_7.pdf figure_7.png figure_8.pdf figure_8.png
      results.json table_1.csv
    claims: {confirmed: 'theorem-3-1-proof:1 section-2:2 theorem-3-1:1 theorem-3-2-proof:1 theorem-3-2-proof:3
        theorem-3-2-proof:5 theorem-3-2:1 section-4:1 section-4:2 section-4:4 section-4:7 equation-2:1
        theorem-5-1-proof:1 theorem-5-1-proof:2 theorem-5-2-proof:1 theorem-5-3-proof:2 theorem-5-4-proof:1
        theorem-5-4-proof:2 theorem-5-4-proof:3 theorem-5-5-proof:1 theorem-5-5-proof:3 theorem-5-3:1
        theorem-5-4:1 theorem-5-5:1 section-6-proof:1 section-6-proof:4 figure-1:1 figures-7-8:1 section-7:2
        section-7:3 conclusion:2 introduction:1', refuted: 'section-2:1 theorem-3-2-proof:2 theorem-3-2-proof:4
        theorem-3-2-proof:6 section-4:3 section-4:5 abstract:1 theorem-5-1:1 theorem-5-2:1 theorem-5-5-proof:4
        theorem-5-5:2 section-6-proof:2 section-6-proof:3 section-6-proof:5 section-6-proof:6 section-6-proof:7
        section-6:1 figure-2:1 figure-3:1 figures-5-6:1 section-7:1 figure-5:1', misprint: 'section-4:6
        theorem-5-3-proof:1 theorem-5-3-proof:3 theorem-5-5-proof:2', unverifiable: 'figure-4:1 conclusion:1'}
  nasra_et_al:
    parameters:
      r1: 1
      b1: 0.5
      mu1: 0.1
      mu2: 0.1
      gamma: 0.55
      r2: 0.5
      b2: 0.2
      m1: 0.4
      m2: 0.2
      h: 1
      alpha: 0.2
      beta: 0.6
      initial: [2, 1, 2, 4]
      t_end: 1000
      audit: true
    files: extra_bifurcation_diagram.png extra_stability_maps.png extra_this_run.png figure_1.pdf figure_1.png
      figure_2.pdf figure_2.png figure_3.pdf figure_3.png results.json table_1.csv table_2.csv
    claims: {misprint: 'equation-1:1 matrix-2:1 matrix-3:1 matrix-4:3 equation-5:2 equation-5:4 matrix-6:1',
      unverifiable: 'section-3-2:1 matrix-4:1 table-1:1 figure-2:3', confirmed: 'section-3-1:1 section-3-1:2
        section-3-1:3 matrix-2:2 matrix-3:2 matrix-4:2 equation-5:1 equation-5:3 case-1:3 figure-1:1 figure-2:1
        figure-1:2 figure-2:2 section-3-2:2 figure-3:1 figure-3:2 conclusion:3', close: 'case-1:1 case-2:1
        case-1:2 table-2:1 table-2:3', refuted: 'section-3-1:4 section-3-1:5 table-2:2 table-2:4 figure-1:3
        abstract:1 conclusion:1 conclusion:2'}
version: 1.0.0
