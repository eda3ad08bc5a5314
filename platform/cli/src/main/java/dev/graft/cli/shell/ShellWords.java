package dev.graft.cli.shell;

import java.util.ArrayList;
import java.util.List;

/**
 * A line, split as a POSIX shell splits it: with quotes, backslashes and comments, but nothing expanded.
 *
 * @param open whether it ends within quotes or on a backslash, and so goes on in the next line
 * @param inWord whether it ends within its last word
 */
record ShellWords(List<String> list, boolean open, boolean inWord) {
    static ShellWords of(String line) {
        List<String> list = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        boolean inWord = false;
        boolean escaped = false;
        boolean comment = false;
        char quote = 0;
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (comment || (c == '#' && !inWord && !escaped)) {
                comment = c != '\n';
            } else if (escaped) {
                escaped = false;
                if (c != '\n') {
                    word.append(quote == '"' && "\"\\$`".indexOf(c) < 0 ? "\\" : "")
                            .append(c);
                    inWord = true;
                }
            } else if (c == '\\' && quote != '\'') {
                escaped = true;
            } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
                quote = quote == 0 ? c : 0;
                inWord = true;
            } else if (quote != 0 || " \t\n".indexOf(c) < 0) {
                word.append(c);
                inWord = true;
            } else if (inWord) {
                list.add(word.toString());
                word.setLength(0);
                inWord = false;
            }
        }
        if (inWord) {
            list.add(word.toString());
        }
        return new ShellWords(List.copyOf(list), quote != 0 || escaped, inWord);
    }

    /** Returns the words after any leading "graft", which a line that was pasted has. */
    List<String> arguments() {
        boolean named = !list.isEmpty() && list.get(0).equals("graft") && (list.size() > 1 || !inWord);
        return list.subList(named ? 1 : 0, list.size());
    }
}
