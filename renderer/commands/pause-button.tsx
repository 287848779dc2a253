import { CirclePlay, Pause } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton } from './command-button.tsx';

interface PauseButtonProps {
  run: (verb: 'pause' | 'resume') => Promise<unknown>;
  name: string;
  paused: boolean;
  compact?: boolean;
}

export function PauseButton({ run, name, paused, compact = false }: PauseButtonProps): ReactNode {
  const verb = paused ? 'Resume' : 'Pause';
  return (
    <CommandButton
      run={() => run(paused ? 'resume' : 'pause')}
      icon={paused ? CirclePlay : Pause}
      label={`${verb} ${name}`}
      variant={compact ? 'quiet' : 'secondary'}
    >
      {!compact && verb}
    </CommandButton>
  );
}
