// The form for a new job.
import { call } from './api.js';
import { find, say, setText } from './dom.js';

const isExperiment = name => /\.(ya?ml|json)$/i.test(name);
const isProperties = name => /\.(props|csl|pctl)$/i.test(name);
const isData = name => /\.(csv|tsv)$/i.test(name);

// The node tells a model's format from its content.
const isModel = name => !isExperiment(name) && !isProperties(name) && !isData(name);

const dialog = find('#submission');
let main = 'experiment.yaml';
let files = {};

export function offerSubmission(submitted) {
  find('#new-job').onclick = () => dialog.showModal();
  find('#close').onclick = () => dialog.close();
  find('#files').onchange = event => reporting(() => open([...event.target.files]));
  dialog.querySelector('form').onsubmit = event => {
    event.preventDefault();
    reporting(async () => submitted(await submit(event.target)));
  };
}

async function reporting(action) {
  find('#submit').disabled = true;
  say(find('#submit-error'), null);
  await action().catch(fault => say(find('#submit-error'), fault.message));
  find('#submit').disabled = false;
}

async function open(chosen) {
  files = Object.fromEntries(await Promise.all(chosen.map(async file => [file.name, await decode(file)])));
  const names = Object.keys(files);
  main = names.find(isExperiment) ?? names.find(isModel) ?? main;
  if (main in files) find('#text').value = files[main];
  const others = names.filter(name => name !== main);
  setText(find('#main-name'), others.length ? `${main}, sent with ${others.join(', ')}` : main);
}

// Windows tools often save UTF-16, which file.text() does not read.
async function decode(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder({ 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8').decode(bytes);
}

async function submit(form) {
  const typed = [...new FormData(form)].map(([name, value]) => [name, value.trim()]).filter(([, value]) => value);
  const { job, set, ...options } = Object.fromEntries(typed);
  options.set = set ? [set] : [];
  if (isModel(main)) options.properties = Object.keys(files).find(isProperties);
  const source = { main, files: { ...files, [main]: find('#text').value }, options };
  const response = await (job ? call(`api/jobs/${job}`, 'PUT', source) : call('api/jobs', 'POST', source));
  form.elements.job.value = '';
  dialog.close();
  return (await response.json()).id;
}
