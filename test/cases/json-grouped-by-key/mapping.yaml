version: 1
document:
  root/team:
    $group: team
    $name: ${team}
    member: { $each: row, name: "${name}", age: "${age}" }
output: { formats: [json], json: { root: false, wrappers: false } }
