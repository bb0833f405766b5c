import { type Host, installConsole, installEncoding, installFetch, installIntl, installUrl } from './guest'

/** Globals that QuickJS lacks. Each costs time to set up, so a script gets only those that it names. */
export const FEATURES: Record<string, { named: RegExp; install(host: Host): void }> = {
  console: { named: /\bconsole\b/, install: installConsole },
  fetch: { named: /\bfetch\b/, install: installFetch },
  encoding: { named: /\b(TextEncoder|TextDecoder|atob|btoa)\b/, install: installEncoding },
  url: { named: /\bURL(SearchParams)?\b/, install: installUrl },
  intl: { named: /\b(Intl\b|toLocale|localeCompare)/, install: installIntl },
}

export function featuresOf(code: string): string[] {
  return Object.keys(FEATURES).filter((name) => FEATURES[name]?.named.test(code))
}
