<template>
  <v-btn text :loading="busy" @click="event_ask(null)"><v-icon left>mdi-download</v-icon>{{ label }}</v-btn>
</template>

<script>
module.exports = {
  watch: {
    async made() {
      await this.$nextTick();
      if (this.content) {
        const link = document.createElement("a");
        link.download = this.name;
        link.href = URL.createObjectURL(new Blob([this.content]));
        link.click();
        setTimeout(() => URL.revokeObjectURL(link.href), 60000);
      }
    },
  },
};
</script>
