import csv

import matplotlib.pyplot as plt

with open("runs/harvests/summary.csv", encoding="utf-8", newline="") as file:
    rows = [row for row in csv.DictReader(file) if row["status"] == "ok" and row["d"] == "3"]
plt.plot([float(row["qE"]) for row in rows], [float(row["final_Y"]) for row in rows], "o-")
plt.xlabel("harvest rate qE")
plt.ylabel("predators at the end")
plt.savefig("runs/harvests/predators.png")
