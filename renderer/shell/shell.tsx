import { WifiOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { useConnection } from '../api/connection.ts';
import { Banner } from '../ui/banner.tsx';
import { focusScreen, useKeptFocus } from '../ui/focus.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Toasts } from '../ui/toasts.tsx';
import { useMe } from '../users/me.tsx';
import { SignInScreen } from '../users/sign-in.tsx';
import { ConfigErrors } from './config-errors.tsx';
import { CrashBoundary } from './crash-boundary.tsx';
import { DatabaseError } from './database-error.tsx';
import { FullDisk } from './full-disk.tsx';
import { PendingConfig } from './pending-config.tsx';
import { Sidebar } from './sidebar.tsx';
import { StrandedInstances } from './stranded-instances.tsx';

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const connection = useConnection();
  const [location] = useLocation();
  const me = useMe();
  useKeptFocus(location);
  if (connection === 'signed out') return <SignInScreen />;
  // What there is to show depends on the role.
  if (!me.data)
    return (
      <main className="flex h-dvh">
        <Loaded query={me}>{() => null}</Loaded>
      </main>
    );

  return (
    <div className="flex h-dvh">
      <a
        href="#screen"
        onClick={(event) => {
          event.preventDefault();
          focusScreen();
        }}
        className="fixed top-2 left-2 z-50 rounded-md border bg-raised px-3 py-1.5 font-medium shadow-lg not-focus:-translate-y-20"
      >
        Skip to the content
      </a>
      <Sidebar />
      <main id="screen" tabIndex={-1} className="flex min-w-0 flex-1 flex-col outline-none">
        {connection === 'disconnected' && (
          <Banner
            tone="caution"
            icon={WifiOff}
            title="Disconnected from the master."
            detail="What you see may be out of date. Trying again…"
          />
        )}
        <DatabaseError />
        <FullDisk />
        <StrandedInstances />
        <PendingConfig />
        <ConfigErrors />
        <CrashBoundary key={location}>{children}</CrashBoundary>
        <Toasts />
      </main>
    </div>
  );
}
