/** The PDF writer's Unicode table is otherwise read from a file beside its module, which a bundle lacks. */
export const alias = { '#binary-trie': './binaryTrie.browser.js' }
