import type { ConfigHistory } from '../../../config/config-history.ts';
import type { ConfigEditor } from '../../../config/editing/editor.ts';
import { stepsMadeBy } from '../../../config/editing/expand-factory.ts';
import { jsonSchemaOf } from '../../../config/editing/json-schema.ts';
import type { LiveConfig } from '../../../config/live-config.ts';
import type { ConfigOutline } from '../../../model/views/farm/config.ts';
import { toTime } from '../../../model/views/fields.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { type Lazy, LazyList } from '../../http/lazy-json.ts';
import { whole } from '../../paging.ts';
import { throwMissing } from '../addressing.ts';

interface Deps {
  readonly config: LiveConfig;
  readonly editor: ConfigEditor;
  readonly configHistory: ConfigHistory;
}

export function configRoutes({ config, editor, configHistory }: Deps): Endpoint[] {
  const earlierText = (id: number): string =>
    configHistory.find(id)?.text ?? throwMissing(`Version ${id} of farm.yaml is not kept.`);
  const outline = async (): Promise<Lazy<ConfigOutline>> => {
    const { entries, ...rest } = await editor.outline();
    return { entries: LazyList.of(entries, (entry) => entry), ...rest };
  };

  return [
    endpoint('GET /config/schema', { role: 'admin', summary: 'Show the JSON Schema of farm.yaml' }, () =>
      jsonSchemaOf(editor.sections()),
    ),
    endpoint(
      'GET /config/sections',
      { role: 'admin', summary: 'Describe the sections of farm.yaml, for forms' },
      () => whole(editor.sections()),
    ),
    endpoint('GET /config/text', { role: 'admin', summary: 'Show farm.yaml' }, () => editor.text()),
    endpoint('POST /config/text', { role: 'admin', summary: 'Save and apply farm.yaml' }, ({ body }) =>
      editor.saveText(body, 'Edited as YAML'),
    ),
    endpoint(
      'POST /config/check',
      { role: 'admin', summary: 'List the errors and warnings of a text', audit: false },
      async ({ body }) => {
        const { errors, warnings, removes } = await config.check(body.text);
        return { items: errors, next: null, warnings, removes };
      },
    ),
    endpoint('GET /config/entries', { role: 'admin', summary: 'List the entries as written' }, outline),
    endpoint(
      'POST /config/edits',
      {
        role: 'admin',
        summary: 'Add, change, rename or delete an entry',
        audit: ({ section, name }) => `${section} ${name ?? ''}`.trim(),
      },
      async ({ body }) => {
        await editor.save(body);
        return outline();
      },
    ),
    endpoint(
      'POST /config/edits/preview',
      { role: 'admin', summary: 'Show what an edit would do', audit: false },
      ({ body }) => editor.preview(body),
    ),
    endpoint(
      'POST /config/expand',
      { role: 'admin', summary: 'List the steps that a factory stands for', audit: false },
      ({ body }) => whole(stepsMadeBy(config.current.catalog, body.factory)),
    ),
    endpoint('GET /config/versions', { role: 'admin', summary: 'List the versions of farm.yaml' }, () =>
      whole(configHistory.list().map((version) => ({ ...version, savedAt: toTime(version.savedAt) }))),
    ),
    endpoint(
      'GET /config/versions/:id',
      { role: 'admin', summary: 'Show a version of farm.yaml' },
      ({ params }) => ({ text: earlierText(params.id) }),
    ),
    endpoint(
      'POST /config/versions/:id/restore',
      { role: 'admin', summary: 'Go back to a version' },
      ({ params: { id }, body }) =>
        editor.restore(
          { ...body, text: earlierText(id) },
          `Restored version ${id}`,
          configHistory.nameChangesAfter(id),
        ),
    ),
  ];
}
