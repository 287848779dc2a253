import { FileCode } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConfigOutline } from '../../main/model/views/farm/config.ts';
import type { Section } from '../../main/model/views/shape.ts';
import { useFarm } from '../api/queries.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { navigate } from '../ui/navigate.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { YAML_PATH } from './paths.ts';
import { useOutline, useSections } from './queries.ts';

/**
 * Loads what every form needs. Forms are unavailable while farm.yaml has errors, since its meaning is then
 * unclear.
 */
export function WithOutline({
  children,
}: {
  children: (outline: ConfigOutline, sections: Section[]) => ReactNode;
}): ReactNode {
  const farm = useFarm().data;
  const outline = useOutline();
  const sections = useSections();
  if (farm?.configErrors.length) {
    return (
      <Placeholder
        icon={FileCode}
        title="Fix farm.yaml first"
        action={<Button onClick={() => navigate(YAML_PATH)}>Open the editor</Button>}
      >
        The forms come back as soon as it has no errors.
      </Placeholder>
    );
  }
  return (
    <Loaded query={sections}>
      {(all) => <Loaded query={outline}>{(entries) => children(entries, all)}</Loaded>}
    </Loaded>
  );
}
