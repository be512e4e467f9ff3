document.getElementById("report")?.append(document.getElementById("results")?.textContent ?? "");
