// The build gives this file a bundle of its own, so that only `headrace mcp` reads the SDK.
export { McpServer } from '@modelcontextprotocol/server';
export { serveStdio } from '@modelcontextprotocol/server/stdio';
