import { COLOURS } from './charts/colours.js';

const { ink, faint, feasible, infeasible, other, best, limit, beyondLimit, band, likely, ruledOut } = COLOURS;

export const STYLE = `
:root { color-scheme: only light; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
* { box-sizing: border-box; }
body { max-width: 960px; margin: 0 auto; padding: 32px 16px; background: white; color: ${ink};
  font: 16px/1.5 system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; overflow-wrap: anywhere; text-size-adjust: 100%; }
h1 { margin: 0 0 4px; font-size: 1.9em; line-height: 1.2; }
h2 { margin: 48px 0 12px; padding-top: 16px; border-top: 2px solid ${ink}; font-size: 1.35em; line-height: 1.25; }
h3 { margin: 32px 0 4px; font-size: 1.1em; }
p { max-width: 46em; margin: 10px 0; }
p bdi { font-weight: 600; }
a { color: ${feasible}; }
small, .aside, footer { color: ${faint}; font-size: 0.875em; }
footer { margin-top: 48px; border-top: 1px solid ${ruledOut}; }
nav { display: flex; flex-wrap: wrap; gap: 4px 18px; margin-top: 16px; }
b.good { color: #1d6b3a; } b.fair { color: #855a00; } b.bad, span.bad { color: ${limit}; }

.verdict { max-width: none; padding: 10px 14px; border-left: 4px solid ${other}; background: #f3f5f7; }
.verdict.good { border-color: ${likely}; background: #eef7f0; }
.verdict.fair { border-color: #d79a12; background: #fdf6e3; }
.verdict.bad { border-color: ${limit}; background: ${beyondLimit}; }
.summary, .grid { display: grid; gap: 20px 28px; }
.summary { grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 10px; margin-top: 20px; }
.summary a { margin: 0; color: inherit; text-decoration: none; }
.summary small { display: block; }
.two { grid-template-columns: repeat(2, minmax(0, 1fr)); }
.three { grid-template-columns: repeat(3, minmax(0, 1fr)); column-gap: 16px; }
figure { margin: 0; }
figcaption { margin-bottom: 4px; padding-bottom: 2px; border-bottom: 1px solid ${ruledOut}; font-weight: 600; }
figure p { font-size: 0.925em; }
@media print, (min-width: 601px) {
  .two > figure:only-child:has(p) { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center; }
  .two > figure:only-child figcaption { grid-column: 1 / -1; }
}
svg { display: block; width: 100%; height: auto; font-family: inherit; }

.table { margin: 16px 0; overflow: auto; }
.long { max-height: 75vh; }
table { border-collapse: separate; border-spacing: 0; font-size: 0.925em; font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
th, td { max-width: 20em; padding: 5px 10px; border-bottom: 1px solid #e4e8ec; text-align: right; vertical-align: top; }
tr > :first-child { padding-left: 0; text-align: left; }
tbody th { max-width: 28em; font-weight: 400; }
thead th { position: sticky; top: 0; border-bottom-color: ${other}; background: white; color: ${faint}; font-weight: 600; vertical-align: bottom; }
.prose th, .prose td { padding-right: 20px; text-align: left; }
.prose td { max-width: 46em; }
.plan td { padding-left: 28px; }
.range { display: block; white-space: nowrap; }
.runs table { min-width: 100%; font-size: 0.85em; }
.runs td, .runs tbody th { padding-block: 3px; }
.runs td:nth-child(2), .runs td span { white-space: nowrap; }
.runs tr > :nth-child(2) { text-align: left; }
.runs tr:has(.star) { background: #fff6d6; }
.bar { display: inline-block; width: 130px; height: 10px; margin-right: 8px; background: #edf0f3; }
.bar i { display: block; height: 100%; background: ${feasible}; }
.gauge { display: grid; grid-template-columns: 4em 160px auto; gap: 10px; align-items: center; color: ${faint}; white-space: nowrap; }
.gauge > :first-child { justify-self: end; }
.track { position: relative; height: 3px; background: ${ruledOut}; }
.track i { position: absolute; top: -4px; width: 11px; height: 11px; margin-left: -5px; border-radius: 50%; background: ${feasible}; }

.legend, .ramp { display: flex; margin: 12px 0; padding: 0; color: ${faint}; font-size: 0.85em; list-style: none; }
.legend { flex-wrap: wrap; gap: 2px 18px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; font-style: normal; }
.legend :is(.key-best, .key-nearest, .key-latest, .key-failed, .key-offScale) { width: auto; line-height: 1; }
:is(.key-best, .key-nearest, .key-latest)::before { content: '★'; color: ${best}; font-size: 1.3em; -webkit-text-stroke: 0.7px ${ink}; }
:is(.key-nearest, .key-latest)::before { color: white; }
.key-failed::before { content: '✕'; color: ${ink}; }
.key-offScale::before { content: '◊'; color: ${ink}; }
.key-feasible, .key-inside { border-radius: 50%; background: ${feasible}; }
.key-infeasible, .key-outside { border: 1.5px solid ${infeasible}; border-radius: 50%; }
.key-other { border: 1.5px solid ${other}; }
.legend :is(.key-record, .key-prediction, .key-perfect, .key-likely) { width: 20px; height: 2px; background: ${ink}; vertical-align: middle; }
.legend .key-prediction { background: ${feasible}; }
.legend .key-perfect { height: 1px; }
.legend .key-likely { height: 4px; background: ${likely}; }
.legend :is(.key-band, .key-limit, .key-ruledOut, .key-unlikely) { width: 20px; }
.key-band { background: ${band}; }
.key-limit { border-top: 1.5px dashed ${limit}; background: ${beyondLimit}; }
.key-ruledOut { background: ${ruledOut}; }
.key-unlikely { border: 1px solid ${limit}; background: repeating-linear-gradient(135deg, white 0 3px, ${limit} 3px 4px); }
.ramp { margin: 4px 3% 0 9%; }
.ramp li { position: relative; flex: 1; height: 32px; border-top: 10px solid; }
.ramp span { position: absolute; right: 0; transform: translateX(50%); white-space: nowrap; }

@media screen and (max-width: 860px) { .three { grid-template-columns: repeat(2, minmax(0, 1fr)); } }
@media screen and (max-width: 600px) {
  h1 { font-size: 1.5em; }
  .summary, .two, .three { grid-template-columns: minmax(0, 1fr); }
  table { min-width: 100%; font-size: 0.85em; }
  th, td, .prose th, .prose td, .plan td { padding-inline: 5px; }
  tr > :first-child { max-width: 9em; }
  .range { white-space: normal; }
  .gauge { grid-template-columns: 2.6em 48px 2.6em; gap: 8px; }
  .bar { width: 48px; }
}
@page { margin: 14mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 10pt; }
  nav, .screen { display: none; }
  h2 { margin-top: 24px; }
  h2, h3, h2 + p, h3 + p, .legend, p:has(+ .legend) { break-after: avoid; }
  figure, tr, .verdict, p { break-inside: avoid; }
  .table { max-height: none; overflow: visible; }
  thead th { position: static; }
  table { overflow-wrap: anywhere; }
    th, td { padding-block: 2px; }
  .runs table { font-size: 7.5pt; }
  .runs th, .runs td { padding: 1px 4px; }
  .wide tr { display: grid; grid-template-columns: repeat(10, minmax(0, 1fr)); border-bottom: 1px solid ${ruledOut}; }
  .wide th, .wide td { border: 0; }
}
`;
