<template>
  <v-btn icon @click="copy" title="Copy a link to these settings" aria-label="Copy a link to these settings">
    <v-icon>{{ copied === query ? "mdi-check" : "mdi-link-variant" }}</v-icon>
  </v-btn>
</template>

<script>
module.exports = {
  data: () => ({ copied: null }),
  watch: {
    query: {
      immediate: true,
      handler(query) {
        history.replaceState(history.state, "", location.pathname + (query && `?${query}`));
      },
    },
  },
  methods: {
    async copy() {
      try {
        await navigator.clipboard.writeText(location.href);
        this.copied = this.query;
      } catch {
        prompt("Copy this link to these settings:", location.href);
      }
    },
  },
};
</script>
