version: 1
output: { standalone: yes }
