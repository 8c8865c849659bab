version: 1
fields: { qty: integer }
document:
  stock/item:
    $group: item
    "@id": ${item}
    move: { $each: row, "@qty": "${qty}", "@balance": "${=running(qty)}" }
