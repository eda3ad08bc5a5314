package dev.graft.evolve.neuro.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.graft.api.CommandException;
import dev.graft.settings.encoding.Decoded;
import dev.graft.settings.encoding.EncodingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Pattern;

/** Turns a file into rows, finding its encoding and its separator. */
public final class Rows {
    private static final Pattern SPACE = Pattern.compile("[\\h\\v]+");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
    private static final int SAMPLE = 200;

    private Rows() {}

    /** Returns the file's text. A guess at its encoding is added to the notes. */
    public static String text(Path path, List<String> notes) {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(path);
        } catch (NoSuchFileException e) {
            throw new CommandException(path + " does not exist", e);
        } catch (IOException e) {
            throw new CommandException(path + " cannot be read: " + e.getMessage(), e);
        }
        try {
            Decoded decoded = Decoded.of(bytes);
            if (decoded.notUtf8().isPresent()) {
                notes.add("read the file as Windows-1252, since it is not UTF-8");
            }
            return decoded.text().replace("\uFEFF", "");
        } catch (EncodingException e) {
            String line = e.line().isPresent() ? ", line " + e.line().getAsInt() : "";
            throw new CommandException(path + line + ": " + e.getMessage(), e);
        }
    }

    /** Returns the separator that splits most rows. The comma comes last, since it may be a decimal mark. */
    static char separator(String text) {
        List<String> sample = text.lines()
                .filter(line -> !line.isBlank())
                .limit(SAMPLE)
                .map(line -> QUOTED.matcher(line).replaceAll(""))
                .toList();
        for (char separator : "\t;|".toCharArray()) {
            long split =
                    sample.stream().filter(line -> line.indexOf(separator) >= 0).count();
            if (split * 2 > sample.size()) {
                return separator;
            }
        }
        return ',';
    }

    /** Returns every row, the blank ones included. */
    public static List<Row> parse(Path path, String text, char separator) {
        try (CsvReader<CsvRecord> reader = CsvReader.builder()
                .fieldSeparator(separator)
                .skipEmptyLines(false)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .trimWhitespacesAroundQuotes(true)
                .ofCsvRecord(text)) {
            return reader.stream().map(Rows::row).toList();
        } catch (IOException | CsvParseException e) {
            String cause = e.getCause() == null ? "" : ": " + e.getCause().getMessage();
            throw new CommandException(path + " is not valid CSV. " + e.getMessage() + cause, e);
        }
    }

    private static Row row(CsvRecord record) {
        List<String> cells = record.getFields().stream()
                .map(cell ->
                        Normalizer.normalize(SPACE.matcher(cell).replaceAll(" ").strip(), Normalizer.Form.NFC))
                .toList();
        int end = cells.size();
        while (end > 0 && cells.get(end - 1).isEmpty()) {
            end--;
        }
        return new Row(record.getStartingLineNumber(), cells.subList(0, end));
    }
}
