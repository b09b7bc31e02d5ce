<template>
  <div class="drop">
    <input ref="input" type="file" multiple hidden @change="picked" />
    <v-btn outlined block @click="$refs.input.click()">{{ progress || "Drop or choose your files" }}</v-btn>
    <div v-for="(name, role) in current" :key="role" class="dropped">{{ role }} from <b>{{ name }}</b></div>
  </div>
</template>

<script>
// The server asks for each piece in turn, so a file that it refuses is never sent.
const PIECE_BYTES = 2 ** 20;

module.exports = {
  data: () => ({ progress: "" }),
  mounted() {
    window.addEventListener("dragover", this.over);
    window.addEventListener("drop", this.dropped);
  },
  destroyed() {
    window.removeEventListener("dragover", this.over);
    window.removeEventListener("drop", this.dropped);
  },
  watch: {
    async wanted(wanted) {
      const file = wanted && this.files[wanted.file];
      this.progress = wanted ? `Reading: ${Math.floor((100 * wanted.offset) / (file.size || 1))}%` : "";
      if (wanted?.id === this.id) {
        const piece = file.slice(wanted.offset, wanted.offset + PIECE_BYTES).arrayBuffer();
        this.event_piece(wanted, [await piece.catch(() => new ArrayBuffer(0))]);
      }
    },
  },
  methods: {
    over(event) {
      if (event.dataTransfer.types.includes("Files")) event.preventDefault();
    },
    dropped(event) {
      this.over(event);
      this.choose(event.dataTransfer.files);
    },
    picked(event) {
      this.choose(event.target.files);
      event.target.value = "";
    },
    choose(files) {
      if (files.length) {
        this.files = [...files];
        this.id = (this.id || 0) + 1;
        this.event_offer({ id: this.id, files: this.files.map((file) => [file.name, file.size]) });
      }
    },
  },
};
</script>
