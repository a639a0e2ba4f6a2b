// An `import` from node:http reads all its exports, and from Node 22 one of them loads the whole of fetch. That would be a
// third of the time that the app takes to load.
export const { maxHeaderSize, STATUS_CODES } = process.getBuiltinModule("node:http");
