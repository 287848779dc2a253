import { OpenAPIHono } from '@hono/zod-openapi';
import type { Endpoint } from './endpoint.ts';

/** `url` is where the caller reaches the API. */
export async function openApiDocument(
  endpoints: readonly Endpoint[],
  version: string,
  url: string,
): Promise<object> {
  const api = new OpenAPIHono();
  for (const endpoint of endpoints) api.openAPIRegistry.registerPath(await endpoint.describe());
  api.openAPIRegistry.registerComponent('securitySchemes', 'token', { type: 'http', scheme: 'bearer' });
  api.openAPIRegistry.registerComponent('securitySchemes', 'password', { type: 'http', scheme: 'basic' });
  return api.getOpenAPI31Document({
    openapi: '3.1.0',
    info: { title: 'Headrace', version },
    servers: [{ url }],
    security: ['token', 'password'].map((scheme) => ({ [scheme]: [] })),
  });
}
