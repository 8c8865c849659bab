version: 1
document:
  batches/batch:
    $group: { size: 2 }
    id: { $each: row, $value: "${id}" }
output: { indent: 0 }
