version: 1
document:
  tree/node:
    $tree: { id: id, parent: parent }
    "@name": ${name}
