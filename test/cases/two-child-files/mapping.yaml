version: 1
lookups:
  lines: { file: lines.csv, key: order, many: true }
  notes: { file: notes.csv, key: order, many: true }
document:
  orders/order:
    $each: row
    "@id": ${order}
    customer: ${customer}
    line: { $each: { lookup: lines, key: order }, $value: "${sku}" }
    note: { $each: { lookup: notes, key: order }, $value: "${note}" }
