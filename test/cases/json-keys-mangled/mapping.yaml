version: 1
output: { formats: [json], json: { names: original } }
