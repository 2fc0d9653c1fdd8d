# The ids of the claims in the second release.
pokhrel_lamsal: formulation:1 equation-7:1 equation-8:1 trajectories:1 trajectories:2 trajectories:3 equation-9:1
  equations-9-10:1 equation-10:1 figure-1-1:1 equations-12-13:1 critical-values:1 critical-values:2 critical-values:4
  equation-15:1 eigenvalues:1 eigenvalues:2 eigenvalues:3 eigenvalues:4 eigenvalues:5 eigenvalues:7 eigenvalues:8
  figure-1-2:1 figure-1-3:1 figure-1-4:1 figure-1-2:2 figure-1-2:3 figure-1-2:4 figure-1-3:2 figure-1-3:3
  figure-1-4:2 figure-1-4:3 figures-1-2-to-1-5:1 conclusion:1 conclusion:2 conclusion:3 conclusion:4 conclusion:6
yaacob_mustapha: equation-1:1 scaling:1 scaling:3 scaling:2 equation-2:1 equation-3:1 equilibria:1 equilibria:2
  equilibria:3 equilibria:4 condition-v:1 condition-vi:1 stability-i:1 stability-ii:1 stability-iii:1
  stability-iii:2 stability-iii:3 stability-iii:4 table-1:1 table-1:2 table-1:3 table-1:4 table-1:5 table-1:6
  table-1:7 table-1:8 table-1:9 table-1:10 figure-1:1 figure-2:1 figure-3:1 figure-4:1 conclusion:1
lyimo_et_al: assumption-iii:1 assumption-iv:1 equation-1:1 lemma-1-proof:1 lemma-1-proof:2 lemma-1-proof:3
  lemma-1-proof:4 lemma-1:1 equations-5-6:1 equation-7:1 equations-8-9:1 equation-9:1 theorem-1:1 theorem-2:1
  equation-11:1 equation-13:1 equation-13:2 sturm-sequence:1 sturm-sequence:2 case-i:1 case-ii:1 case-iii:1
  case-iv:1 case-v:1 case-vi:1 case-ii:2 cases-i-to-vi:1 case-i:2 cases-i-ii:1 cases-i-iii:1 cases-v-vi:1
  theorems-3-4:1 theorem-3:1 theorem-5:1 lemma-2:1 theorem-6:1 local-stability:1 local-stability:2 local-stability:3
  local-stability:4 local-stability:5 local-stability:6 local-stability:7 theorem-7:1 theorem-8:1 theorem-9:1
  theorem-9:2 interior-stability:1 interior-stability:2 interior-stability:3 interior-stability:4 interior-stability:5
  theorem-10:1 theorem-10:2 figure-1:1 figure-2a:1 figure-2b:1 figure-2c:1 figures-3a-3b:1 figure-3c:1
  figures-4a-4b:1 conclusion:1 conclusion:8 conclusion:2 conclusion:4 conclusion:5 conclusion:7 conclusion:6
divya_kavitha: abstract:1 introduction:1 introduction:2 section-2:1 section-2:2 theorem-3-1-proof:1 theorem-3-1:1
  theorem-3-2-proof:1 theorem-3-2-proof:2 theorem-3-2-proof:3 theorem-3-2-proof:7 theorem-3-2-proof:4
  theorem-3-2-proof:5 theorem-3-2-proof:6 theorem-3-2:1 section-4:1 section-4:2 section-4:3 section-4:4
  section-4:5 section-4:6 section-4:7 equation-2:1 theorem-5-1-proof:1 theorem-5-1-proof:2 theorem-5-1:1
  theorem-5-2-proof:1 theorem-5-2:1 theorem-5-3-proof:1 theorem-5-3-proof:2 theorem-5-3-proof:3 theorem-5-3:1
  theorem-5-4-proof:1 theorem-5-4-proof:2 theorem-5-4-proof:3 theorem-5-4:1 theorem-5-5-proof:1 theorem-5-5-proof:2
  theorem-5-5-proof:3 theorem-5-5-proof:4 theorem-5-5:1 theorem-5-5:2 section-6-proof:1 section-6-proof:2
  section-6-proof:3 section-6-proof:4 section-6-proof:5 section-6-proof:6 section-6-proof:7 section-6:1
  figure-1:1 figure-2:1 figure-3:1 figures-5-6:1 figures-7-8:1 figure-4:1 section-7:4 figure-5:1 section-7:2
  section-7:3 conclusion:1 conclusion:2
nasra_et_al: abstract:1 equation-1:1 section-3-1:1 section-3-1:2 section-3-1:3 matrix-2:1 matrix-2:2 matrix-3:1
  matrix-3:2 section-3-1:4 section-3-1:5 matrix-4:1 matrix-4:2 matrix-4:3 equation-5:1 equation-5:2 equation-5:3
  equation-5:4 table-1:1 section-3-2:1 case-1:1 case-2:1 matrix-6:1 case-1:2 table-2:1 table-2:2 table-2:3
  table-2:4 case-1:3 figure-1:1 figure-2:1 figure-1:2 figure-1:3 figure-2:2 figure-2:3 section-3-2:2 figure-3:1
  figure-3:2 conclusion:1 conclusion:2 conclusion:3
