package dev.graft.admin.call;

/** The end of a call's output. Places count from the beginning of the whole output. */
final class OutputTail {
    private final int most;
    private final StringBuilder text = new StringBuilder();
    private long written;

    /**
     * What is left of the output from some place on.
     *
     * @param cut how many characters before the text are lost
     * @param end the place to go on from
     */
    record Part(long cut, String text, long end) {}

    OutputTail(int most) {
        this.most = most;
    }

    synchronized void add(String more) {
        written += more.length();
        text.append(more, Math.max(0, more.length() - most), more.length());
        // Cutting at each write would move all the text each time.
        if (text.length() > 2 * most) {
            text.delete(0, text.length() - most);
        }
    }

    synchronized Part from(long place) {
        int start = text.length() - (int) Math.min(written - place, most);
        if (written - place > most && Character.isLowSurrogate(text.charAt(start))) {
            start++;
        }
        return new Part(written - place - (text.length() - start), text.substring(start), written);
    }

    /** Frees the room that only further writes would need, and returns how many characters it holds. */
    synchronized int trim() {
        text.delete(0, Math.max(0, text.length() - most));
        text.trimToSize();
        return text.length();
    }
}
