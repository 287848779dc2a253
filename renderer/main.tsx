import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import './ui/theme.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { BASE, ICON } from './api/base.ts';
import { followEvents } from './api/event-stream.ts';
import { createQueryClient } from './api/query-client.ts';
import { Routes } from './routes.tsx';
import { Shell } from './shell/shell.tsx';
import { useEscapedSearch } from './ui/navigate.ts';
import { ignoreRepeats } from './ui/repeats.ts';

const root = document.getElementById('root');
if (!root) throw new Error('index.html has no #root element.');

// The icon's URL is relative, and would change with each change of screen.
document.querySelector('link[rel=icon]')?.setAttribute('href', ICON);

ignoreRepeats();

const client = createQueryClient();
followEvents(client);

createRoot(root).render(
  <StrictMode>
    <QueryClientProvider client={client}>
      <Router base={BASE} searchHook={useEscapedSearch}>
        <Shell>
          <Routes />
        </Shell>
      </Router>
    </QueryClientProvider>
  </StrictMode>,
);
