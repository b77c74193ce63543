// The earlier revision that `compare` sets beside the file.

let earlier = null;

function showEarlier(chosen, words = chosen?.name ?? "None chosen yet") {
  earlier = chosen;
  byId("old-name").textContent = words;
}

/** It is copied, since a browser will not send a file that has changed on disk. */
async function takeEarlier(chosen) {
  try {
    showEarlier(new File([await contentOf(chosen)], chosen.name));
  } catch (error) {
    showEarlier(null, problemsOf(error)[0].message);
  }
}

byId("choose-old").addEventListener("click", () => byId("old").click());
byId("old").addEventListener("change", ({ target }) => {
  withdraw();
  if (target.files.length) takeEarlier(target.files[0]);
  target.value = "";
});
