import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Handler } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { BYTES } from '../../contract/media-types.ts';
import { problem } from './problem.ts';
import { relativeRoot } from './sub-path.ts';

const ASSET = /^\/(assets\/[\w-][\w.-]*|icon\.svg)$/;

/** Serves the UI, which holds no data. Every path that is not an asset is one of its screens. */
export function servePages(folder: string): Handler {
  return async (context) => {
    const file = ASSET.exec(context.req.path)?.[1] ?? 'index.html';
    const content = await readFile(join(folder, file)).catch(() => undefined);
    if (!content) return problem(404, `The UI has no ${file}. If this is a checkout, run "npm run build".`);
    const body =
      file === 'index.html' ? content.toString().replaceAll('="./', `="${relativeRoot(context)}`) : content;
    return context.body(body, 200, {
      'content-type': getMimeType(file) ?? BYTES,
      // The names of assets change with their content.
      'cache-control': file.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache',
    });
  };
}
