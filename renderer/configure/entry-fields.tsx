import { useState, type ReactNode } from 'react';
import type { Field, Shape } from '../../main/model/views/shape.ts';
import { EditedBuilderContext } from './form/edited-builder.ts';
import { Fields, TypedFields, type MappingProps } from './form/fields.tsx';
import { Input, Segments, TextArea } from './form/inputs.tsx';
import { Recipe, type RecipeShapes, recipeShapes } from './form/recipe.tsx';
import { Row } from './form/row.tsx';
import { unfinished, withoutUnfinished } from './form/unfinished.ts';
import { asMapping, fieldsOf, type Mapping, readFlag } from './form/values.ts';
import { useOutline } from './queries.ts';

type EntryProps = MappingProps & { shape: Shape };

export function EntryFields({ shape, ...props }: EntryProps): ReactNode {
  if (shape.kind === 'typed') return <TypedFields shape={shape} {...props} />;
  const fields = fieldsOf(shape, props.value);
  const recipe = recipeShapes(fields);
  return recipe ? (
    <BuilderFields {...{ fields, recipe }} {...props} />
  ) : (
    <Fields fields={fields} {...props} />
  );
}

/** A builder is as strict as the farm unless it says otherwise, and the form shows the defaults that follow from that. */
function BuilderFields({
  fields,
  recipe,
  ...props
}: MappingProps & { fields: Field[]; recipe: RecipeShapes }): ReactNode {
  const settings = useOutline().data?.entries.find(({ name }) => name === null)?.value;
  const isFarmStrict = readFlag(asMapping(settings).strict) ?? false;
  const isStrict = readFlag(props.value.strict) ?? isFarmStrict;
  return (
    <EditedBuilderContext value={props.path.slice('builders.'.length)}>
      <Fields
        fields={fields.map((field) => (field.key === 'strict' ? { ...field, default: isFarmStrict } : field))}
        own={{ keys: ['steps', 'factory'], content: <Recipe {...recipe} {...props} isStrict={isStrict} /> }}
        {...props}
      />
    </EditedBuilderContext>
  );
}

interface NameProps {
  name: string;
  help?: string;
  errors: string[];
  onChange: (name: string) => void;
}

export function NameRow({ name, help, errors, onChange }: NameProps): ReactNode {
  return (
    <Row label="Name" help={help} errors={errors}>
      {(labelling) => (
        <Input {...labelling} autoFocus={name === ''} className="max-w-64" value={name} onChange={onChange} />
      )}
    </Row>
  );
}

interface SecretProps extends EntryProps {
  isStored: boolean;
  /** The secret's value. It is never part of a draft, since the browser stores drafts. */
  secret: string;
  onSecret: (secret: string) => void;
}

/** A secret has one source. If it names none, Headrace stores its value. */
export function SecretFields({ shape, isStored, secret, onSecret, ...props }: SecretProps): ReactNode {
  const fields = fieldsOf(shape, props.value);
  const [source, setSource] = useState(Object.keys(props.value)[0] ?? 'stored');
  const sources = {
    stored: 'Stored here',
    ...Object.fromEntries(fields.map(({ key, label }) => [key, label])),
  };
  const help = isStored
    ? 'A value is stored, and is never shown again. Leave this empty to keep it.'
    : 'It is kept outside farm.yaml, and is never shown again.';

  // A secret that names no source would be a stored one.
  const whileEmpty = (key: string): Mapping =>
    key === 'stored' ? {} : { [key]: unfinished('This is needed.') };

  function choose(chosen: string): void {
    setSource(chosen);
    onSecret('');
    props.onChange(whileEmpty(chosen));
  }

  return (
    <>
      <Row label="Source">
        {() => (
          <div className="py-1">
            <Segments<string> label="Source" options={sources} value={source} onChange={choose} />
          </div>
        )}
      </Row>
      {source === 'stored' ? (
        <Row label="Value" help={help}>
          {(labelling) => (
            // A password input would drop the line breaks of a key.
            <div className="[&>textarea]:[-webkit-text-security:disc]">
              <TextArea
                {...labelling}
                autoComplete="off"
                required={!isStored}
                value={secret}
                onChange={onSecret}
              />
            </div>
          )}
        </Row>
      ) : (
        <Fields
          key={source}
          fields={fields.filter(({ key }) => key === source)}
          path={props.path}
          value={withoutUnfinished(props.value)}
          onChange={(changed) => props.onChange({ ...whileEmpty(source), ...changed })}
        />
      )}
    </>
  );
}
