import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConfigEntry, ConfigOutline } from '../../main/model/views/farm/config.ts';
import type { Field, Section, Shape } from '../../main/model/views/shape.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { useDraft } from './drafts.ts';
import { EntryActions } from './entry-actions.tsx';
import { EntryForm, type Draft } from './entry-form.tsx';
import { asMapping, type Mapping } from './form/values.ts';
import { Frame } from './frame.tsx';
import { sectionPath } from './paths.ts';
import { useOutline } from './queries.ts';
import { WithOutline } from './with-outline.tsx';

interface EntryScreenProps {
  section: Section;
  shape: Shape;
  action: 'new' | 'edit' | 'copy';
  name?: string;
}

export function EntryScreen({
  section: { key, label, noun = '' },
  shape,
  action,
  name = '',
}: EntryScreenProps): ReactNode {
  const draftKey = `${key}/${action}/${name}`;
  const [draft] = useDraft<Draft>(draftKey);
  const entry = useOutline().data?.entries.find((each) => each.section === key && each.name === name);
  const present = action === 'edit' ? entry : undefined;
  const title = action === 'edit' ? name : `New ${noun}`;

  function startOf(outline: ConfigOutline): Draft | undefined {
    if (action === 'new') return { section: key, name: '', value: blankOf(key, shape, outline) };
    if (present) return unchanged(present);
    return entry
      ? { section: key, name: `${name}-copy`, value: asMapping(entry.value), copyOf: name }
      : draft;
  }

  return (
    <Frame
      title={title}
      trail={[{ text: label, href: sectionPath(key) }]}
      actions={present && <EntryActions entry={present} />}
    >
      <WithOutline>
        {(outline) => {
          const start = startOf(outline);
          if (!start) return <Placeholder icon={Compass} title={`There is no ${noun} “${name}”`} />;
          return (
            <EntryForm
              label={action === 'edit' ? `Edit ${name}` : title}
              {...{ shape, draftKey, start, present, outline }}
            />
          );
        }}
      </WithOutline>
    </Frame>
  );
}

/** All the sections that have no named entries. */
export function GeneralScreen(): ReactNode {
  return (
    <Frame title="General">
      <WithOutline>
        {(outline, sections) => {
          const present = outline.entries.find(({ name }) => name === null);
          const fields = sections
            .filter(({ noun }) => !noun)
            .map((field): Field => ({ ...field, isCommon: true }));
          return (
            present && (
              <EntryForm
                label="General"
                draftKey="general"
                shape={{ kind: 'group', fields }}
                start={unchanged(present)}
                {...{ present, outline }}
              />
            )
          );
        }}
      </WithOutline>
    </Frame>
  );
}

function unchanged({ section, name, value, version }: ConfigEntry): Draft {
  return { section, name, value: asMapping(value), replaces: { name, version } };
}

function blankOf(section: string, shape: Shape, { names }: ConfigOutline): Mapping {
  if (shape.kind === 'typed') return { type: shape.types[0]?.name };
  if (section !== 'builders') return {};
  const { worker = [], repository: [repository] = [] } = names;
  return {
    ...(worker.length === 1 && { workers: worker }),
    steps: [...(repository ? [{ type: 'checkout', repository }] : []), {}],
  };
}
