package dev.graft.settings.format;

import dev.graft.settings.tree.SettingsException;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.parser.Parser;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** The library's events, with its failures put in our own words, because its messages quote the source. */
final class YamlEvents {
    static final String NO_BREAK_SPACE =
            "a no-break space stands where YAML needs a plain one; retype it, or quote the value";

    private final String text;
    private final Findings findings;
    private final Parser parser;
    private int line = 1;
    private int codePoints;
    private int offset;

    YamlEvents(String text, Findings findings) {
        this.text = text;
        this.findings = findings;
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(Integer.MAX_VALUE)
                // Each refill copies the token so far, so a fixed size takes quadratic time on a long scalar.
                .setBufferSize(1024 + text.length() / 8)
                .build();
        parser = new ParserImpl(settings, new StreamReader(settings, text));
    }

    Event next() {
        try {
            Event event = parser.next();
            line = lineOf(event);
            return event;
        } catch (MarkedYamlEngineException e) {
            throw explain(e);
        } catch (ReaderException e) {
            long breaks = text.codePoints()
                    .takeWhile(StreamReader::isPrintable)
                    .filter(c -> c == '\n')
                    .count();
            throw findings.fatal(
                    (int) breaks + 1,
                    "YAML allows no control character; remove it, or write it as an escape in double quotes");
        } catch (RuntimeException e) {
            // Some bad escapes and directives get through the library as unmarked exceptions.
            throw findings.fatal(line, "this or what follows is not valid YAML; check its escapes and directives");
        }
    }

    /** Returns the first two characters of a comment that follows a scalar on its line; empty if none does. */
    String commentAfter(Event scalar) {
        // Marks count code points, so the place is found from the one before.
        int end = scalar.getEndMark().map(mark -> mark.getIndex()).orElse(0);
        offset = text.offsetByCodePoints(offset, end - codePoints);
        codePoints = end;
        int at = offset;
        while (at < text.length() && (text.charAt(at) == ' ' || text.charAt(at) == '\t')) {
            at++;
        }
        return text.startsWith("#", at) ? text.substring(at, Math.min(text.length(), at + 2)) : "";
    }

    static int lineOf(Event event) {
        return event.getStartMark().map(mark -> mark.getLine() + 1).orElse(0);
    }

    private SettingsException explain(MarkedYamlEngineException e) {
        String said = e.getContext() + ": " + e.getProblem();
        int found = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(line);
        int began = e.getContextMark().map(mark -> mark.getLine() + 1).orElse(found);
        if (misusesNoBreakSpace(source(began).stripLeading())) {
            return findings.fatal(began, NO_BREAK_SPACE);
        }
        if (said.contains("a quoted scalar")) {
            return findings.fatal(began, "a quote is not closed; add the closing quote");
        }
        if (said.contains("double-quoted scalar")) {
            return findings.fatal(
                    found, "a backslash in double quotes starts no known escape; double it, or use single quotes");
        }
        if (source(found).chars().takeWhile(Character::isWhitespace).anyMatch(c -> c == '\t')) {
            return findings.fatal(found, "a tab is used as indentation; indent with spaces");
        }
        if (said.contains("(TAB)")) {
            return findings.fatal(found, "a tab stands where YAML needs a space; replace it");
        }
        if (said.contains("simple key")) {
            return findings.fatal(began, "a key lacks its colon; write \"key: value\", with a space after the colon");
        }
        if (said.contains("mapping values are not allowed")) {
            return findings.fatal(
                    found,
                    "a colon stands where no key can; line the key up with its neighbours, check the line above for a missing colon, or quote the value");
        }
        if (said.contains("parsing a flow")) {
            return findings.fatal(
                    began,
                    "a list or map in brackets lacks a comma or its closing bracket; add it, or quote the value if it is text");
        }
        if (said.contains("parsing a block")) {
            return findings.fatal(
                    found,
                    "this does not fit the lines above; line it up with its neighbours, and if the value holds quotes or brackets, quote all of it");
        }
        if (said.contains("directive") || said.contains("document start")) {
            return findings.fatal(
                    found,
                    "this stands outside the document; check its indentation, and any \"%\", \"---\" or \"...\" line above it");
        }
        return findings.fatal(found, "this is not valid YAML; if a value starts with punctuation, put it in quotes");
    }

    /** Text pasted from a web page has these for indentation and after colons, where YAML takes them for letters. */
    static boolean misusesNoBreakSpace(String plain) {
        return plain.startsWith("\u00A0") || plain.startsWith("-\u00A0") || plain.contains(":\u00A0");
    }

    private String source(int number) {
        return text.lines().skip(number - 1L).findFirst().orElse("");
    }
}
