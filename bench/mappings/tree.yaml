version: 1
fields:
  budget: { type: decimal, scale: 2 }
document:
  categories/category:
    $tree: { id: id, parent: parent }
    "@id": ${id}
    name: ${name}
    budget: ${budget}
