import { useState } from 'react';
import type { EditPreview } from '../../../main/model/views/farm/config.ts';
import { useLiveCheck } from '../queries.ts';
import { type FormContent, withoutStale } from './stale-errors.ts';
import { withoutUnfinished } from './unfinished.ts';

/** What saving a form would do, as of the last check, less what that check said of fields that have changed since. */
export function useLivePreview<Draft extends object>(
  draft: Draft,
  written: FormContent['written'],
  check: (draft: Draft) => Promise<EditPreview>,
): EditPreview | undefined {
  const { result, isCurrent } = useLiveCheck('preview', withoutUnfinished(draft), check);
  const content = { name: 'name' in draft ? draft.name : undefined, written };
  const [checked, setChecked] = useState<{ preview: EditPreview; content: FormContent }>();
  const isNew = result !== checked?.preview || JSON.stringify(content) !== JSON.stringify(checked?.content);
  if (result && isCurrent && isNew) setChecked({ preview: result, content });
  return isCurrent ? result : checked && withoutStale(checked.preview, checked.content, content);
}
