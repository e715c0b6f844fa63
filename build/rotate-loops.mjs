// V8 moves work out of a loop only from code that runs before each of its exits, so a `for` loop makes its constant
// vectors anew on every turn. This AssemblyScript transform tests a loop's condition once before it, and then at its end.
import { Node, NodeKind } from 'assemblyscript'

const childrenOf = (node) =>
  [...(node.statements ?? []), node.body, node.ifTrue, node.ifFalse].filter(Boolean)

const continues = (node) =>
  node.kind === NodeKind.Continue || (node.kind !== NodeKind.For && childrenOf(node).some(continues))

function rotated(node) {
  if (node.statements) node.statements = node.statements.map(rotated)
  for (const key of ['body', 'ifTrue', 'ifFalse']) node[key] &&= rotated(node[key])
  const { initializer, condition, incrementor, body, range } = node
  if (node.kind !== NodeKind.For || !condition || continues(body)) return node

  const block = (...statements) => Node.createBlockStatement(statements.filter(Boolean), range)
  const turn = block(body, incrementor && Node.createExpressionStatement(incrementor))
  const loop = Node.createDoStatement(turn, condition, range)
  return block(initializer, Node.createIfStatement(condition, loop, null, range))
}

export const rotateLoops = {
  afterParse({ sources }) {
    for (const source of sources) if (!source.isLibrary) rotated(source)
  },
}
