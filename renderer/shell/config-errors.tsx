import { CircleX, FileCode, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { call } from '../api/http.ts';
import { useFarm } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { YAML_PATH } from '../configure/paths.ts';
import { plural } from '../format/text.ts';
import { Banner } from '../ui/banner.tsx';
import { Button } from '../ui/button.tsx';
import { FileErrors } from '../ui/file-errors.tsx';
import { useMay } from '../users/me.tsx';

export function ConfigErrors(): ReactNode {
  const farm = useFarm().data;
  const [location, navigate] = useLocation();
  const isAdmin = useMay()('admin');
  // The YAML editor shows the errors in place.
  if (!farm?.configErrors.length || location === YAML_PATH) return null;

  const title = `The configuration has ${plural(farm.configErrors.length, 'error')}.`;
  const detail = farm.configLoadedAt
    ? 'The last good one stays in use.'
    : 'Nothing is built until it is fixed.';
  if (!isAdmin) return <Banner tone="bad" icon={CircleX} title={title} detail={detail} />;

  return (
    <Banner
      tone="bad"
      icon={CircleX}
      title={title}
      detail={detail}
      action={
        <>
          <Button icon={FileCode} onClick={() => navigate(YAML_PATH)}>
            Fix in the editor
          </Button>
          <CommandButton run={() => call('POST /config/reload')} icon={RefreshCw}>
            Reload
          </CommandButton>
        </>
      }
    >
      <FileErrors
        label="Configuration errors"
        errors={farm.configErrors}
        className="mt-2 mb-1 max-h-[28vh]"
      />
    </Banner>
  );
}
