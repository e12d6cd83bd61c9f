// Answers requests with Valhalla in this process, and writes each answer with the seconds that it took.
// Usage: node valhalla.js PACKAGE_FOLDER CONFIGURATION ACTION REQUESTS.json ANSWERS.json
const fs = require('fs');

async function main([folder, configuration, action, requests, answers]) {
  const actor = await require(folder).Actor.fromConfigFile(configuration);
  const results = [];
  for (const request of JSON.parse(fs.readFileSync(requests, 'utf8'))) {
    const start = process.hrtime.bigint();
    const outcome = await actor[action](request).then((answer) => ({ answer }), (error) => ({ error: String(error) }));
    results.push({ ...outcome, seconds: Number(process.hrtime.bigint() - start) / 1e9 });
  }
  fs.writeFileSync(answers, JSON.stringify(results));
}

main(process.argv.slice(2));
