// Everything from the store goes into the page as a text node, and never as markup.

const SHOWN = 100;
const endpoint = new URL('sparql', location.href).href;
const byId = (id) => document.getElementById(id);
const number = (n) => Number(n).toLocaleString('en');

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

async function post(path, fields, signal) {
  const response = await fetch(path, { method: 'POST', body: new URLSearchParams(fields), signal });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

const loads = new Map();

/** Fills a panel, and abandons the request that was filling it. */
async function fill(id, content) {
  loads.get(id)?.abort();
  const load = new AbortController();
  loads.set(id, load);
  byId(id).replaceChildren(element('p', 'note', 'Working…'));
  const nodes = await content(load.signal).catch((error) => [element('pre', 'failure', error.message)]);
  if (!load.signal.aborted) byId(id).replaceChildren(...nodes);
}

function tree(root, childrenOf, describe) {
  const branch = (node) => element(
    'li', '',
    element('div', 'node', ...describe(node)),
    element('ul', '', ...childrenOf(node).map(branch)));
  return element('ul', 'tree', branch(root));
}

function shorten(term, prefixes) {
  if (term.type !== 'uri') return term.type === 'bnode' ? `_:${term.value}` : JSON.stringify(term.value);
  const [prefix, iri] = Object.entries(prefixes).find(
    ([, namespace]) => term.value.startsWith(namespace) && /^[\w-]*$/.test(term.value.slice(namespace.length))) ?? [];
  return iri ? `${prefix}:${term.value.slice(iri.length)}` : `<${term.value}>`;
}

function table(title, rows) {
  if (rows.length === 0) return [];
  const row = ([name, count]) => element('tr', '', element('td', '', element('code', '', name)), element('td', '', number(count)));
  return [element('h2', '', title), element('table', '', ...rows.map(row))];
}

async function overview(signal) {
  const store = await post('page/store', {}, signal);
  const counts = async (title, pattern) => {
    const query = `SELECT ?x (COUNT(*) AS ?n) { ${pattern} } GROUP BY ?x ORDER BY DESC(?n) ?x LIMIT ${SHOWN}`;
    const rows = (await post('sparql', { query }, signal)).results.bindings;
    return table(
      rows.length < SHOWN ? title : `${title}, the ${SHOWN} most used`,
      rows.map((row) => [shorten(row.x, store.prefixes), row.n.value]));
  };
  const rules = store.rules.map((set) => element('details', '', element('summary', '', set.name), element('pre', '', set.text)));
  return [
    ...await counts('Named graphs', 'GRAPH ?x { ?s ?p ?o }'),
    ...await counts('Classes', '?s a ?x'),
    ...await counts('Properties', '?s ?x ?o'),
    element('h2', '', 'Rules'),
    ...(rules.length ? rules : [element('p', 'note', 'None are stored.')]),
    ...table('Predicates', Object.entries(store.predicates)),
  ];
}

function plan({ plan: root }) {
  const describe = (node) => {
    const parts = [element('code', '', node.label)];
    if (node.estimate !== undefined) {
      const real = node.rows === undefined ? 'not run' : `${number(node.rows)} rows in ${node.millis.toFixed(2)} ms`;
      const share = element('div', 'share');
      share.style.width = `${Math.min(100, (100 * (node.millis ?? 0)) / root.millis)}%`;
      parts.push(element('span', 'note', `${real}, ${number(node.estimate)} expected`), share);
    }
    return parts;
  };
  return [
    element('p', 'note', 'The query was run again for this. Rows pass from top to bottom, and a bar is a share of the time.'),
    tree(root, (node) => node.children, describe),
  ];
}

function datalog({ translated, rewritten }) {
  return [
    element('h2', '', 'Rewritten'), element('pre', '', rewritten),
    element('h2', '', 'As translated'), element('pre', '', translated),
  ];
}

async function proof(fact, signal) {
  const describe = (node) => [
    element('code', '', node.fact),
    element('span', 'note', node.rule ? `${node.reason}: ${node.rule}` : node.reason),
  ];
  return [tree(await post('page/why', { fact }, signal), (node) => node.premises, describe)];
}

function startEditor(stored) {
  const prefixes = {
    rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
    rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
    owl: 'http://www.w3.org/2002/07/owl#',
    xsd: 'http://www.w3.org/2001/XMLSchema#',
    ...stored,
  };
  const declarations = Object.entries(prefixes).map(([prefix, iri]) => `${prefix}: <${iri}>`);
  const { Yasqe } = Yasgui;
  // YASGUI's own completions ask services on the internet.
  Yasqe.forkAutocompleter('prefixes', { name: 'stored-prefixes', persistenceId: null, get: () => declarations });
  Yasqe.defaults.autocompleters = ['variables', 'stored-prefixes'];
  const first = Object.entries(stored).slice(0, 10).map(([prefix, iri]) => `PREFIX ${prefix}: <${iri}>\n`);
  Yasqe.defaults.value = `${first.join('')}SELECT * WHERE {\n  ?s ?p ?o\n} LIMIT 100`;
  const { getPrefixes } = Yasgui.Yasr.prototype;
  Yasgui.Yasr.prototype.getPrefixes = function withStored() {
    return { ...prefixes, ...getPrefixes.call(this) };
  };
  return new Yasgui(byId('yasgui'), {
    requestConfig: { endpoint, method: 'POST' },
    copyEndpointOnNewTab: false,
    populateFromUrl: false, // A link could otherwise bring along an update, or another endpoint.
    endpointCatalogueOptions: { getData: () => [], keys: [] },
  });
}

const store = await post('page/store', {}).catch(() => ({ prefixes: {} }));
if (store.triples !== undefined) {
  byId('summary').append(`${number(store.triples)} loaded triples, ${number(store.derived)} derived`);
}
const yasgui = startEditor(store.prefixes);

const explained = (show) => async (signal) => {
  const editor = yasgui.getTab().getYasqe();
  return editor.getQueryMode() === 'update'
    ? [element('p', 'note', 'This is shown for queries, and not for updates.')]
    : show(await post('page/plan', { query: editor.getValue() }, signal));
};
const panels = { store: overview, plan: explained(plan), datalog: explained(datalog) };
const tabs = [...document.querySelectorAll('aside [role=tab]')];
let current;

function select(id) {
  loads.get(current)?.abort();
  current = id;
  for (const tab of tabs) {
    const panel = tab.getAttribute('aria-controls');
    tab.setAttribute('aria-selected', panel === id);
    byId(panel).hidden = panel !== id;
  }
  if (panels[id]) fill(id, panels[id]);
}

tabs.forEach((tab) => tab.addEventListener('click', () => select(tab.getAttribute('aria-controls'))));
yasgui.on('queryResponse', (unused, tab) => {
  if (current !== 'store' || tab.getYasqe().getQueryMode() === 'update') select(current);
});
byId('why').querySelector('form').addEventListener('submit', (event) => {
  event.preventDefault();
  fill('proof', (signal) => proof(event.target.fact.value, signal));
});
select('store');
