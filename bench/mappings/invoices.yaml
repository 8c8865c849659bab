version: 1
fields:
  qty: integer
  price: { type: decimal, scale: 2 }
document:
  invoice:
    id: ${no}
    buyer: ${buyer}
    line: { $each: row, "@n": "${=position()}", item: "${item}", qty: "${qty}", net: "${=qty * price}" }
    vat: { $group: rate, "@rate": "${rate}", text(): "${=round(sum(qty * price) * decimal(rate) / 100, 2)}" }
    total: ${=sum(qty * price)}
output:
  split: { by: no, name: "${no}" }
