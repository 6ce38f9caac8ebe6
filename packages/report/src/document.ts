import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { ReportData } from './data';

/** The build bundles ./page into these two files, beside the code that reads them. */
const asset = (name: string) => readFile(new URL(name, import.meta.url), 'utf8');

/** The user's text is only ever data: the page's script puts it into text nodes. */
export async function documentOf(data: ReportData): Promise<string> {
  const [script, style] = await Promise.all([asset('report-page.js'), asset('report-page.css')]);
  const hash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<title>globalts report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report is drawn by JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
