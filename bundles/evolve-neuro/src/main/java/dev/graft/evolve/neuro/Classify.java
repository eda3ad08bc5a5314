package dev.graft.evolve.neuro;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.evolve.neuro.csv.DecimalMark;
import dev.graft.evolve.neuro.csv.Row;
import dev.graft.evolve.neuro.csv.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.osgi.service.component.annotations.Component;

@Component
@Name("classify")
@Help("Labels the rows of a CSV file with a network that evolve has saved.")
public final class Classify implements Command<Classify.Options> {
    public record Options(
            @Positional @Help("The saved network.") Path model,

            @Positional @Help("A CSV file with the columns that the network learnt from.")
            Path data,

            @Help("The decimal mark. By default, as the file's numbers show.")
            Optional<DecimalMark> decimal) {}

    /** The accuracy is over the rows that have a label of their own, if there are any. */
    public record Classified(int rows, Optional<Double> accuracy, List<Prediction> predictions, List<String> notes) {}

    public record Prediction(long line, String label) {}

    @Override
    public void run(Options options, Call call) throws IOException {
        Network network = NetworkFile.read(options.model());
        List<String> names =
                network.inputs().stream().map(Input::column).distinct().toList();
        Table table = new Table(options.data(), names);
        List<Integer> columns = names.stream().map(table::column).toList();
        List<String> numeric = network.inputs().stream()
                .filter(input -> input.category().isEmpty())
                .map(Input::column)
                .toList();
        // Among categories, "NA" or "-" is a value.
        Predicate<String> absent = numeric.equals(names) ? Table::isMissing : String::isEmpty;
        table.skip(row -> columns.stream().map(row::cell).allMatch(absent), "no values");
        List<double[]> values = OneHot.extend(table.numbers(numeric, options.decimal()), table, network.inputs());

        List<Prediction> predictions = new ArrayList<>();
        for (int i = 0; i < values.size() && !call.cancelled(); i++) {
            predictions.add(new Prediction(table.rows().get(i).line(), network.classify(values.get(i))));
        }
        Classified result = new Classified(
                predictions.size(), accuracy(table, network.label(), predictions), predictions, table.notes());
        print(result, network.label(), call.out());
        result.notes().forEach(call::warn);
        call.result(result);
    }

    private static Optional<Double> accuracy(Table table, String label, List<Prediction> predictions) {
        int column = table.column(label);
        List<Row> rows = table.rows();
        return IntStream.range(0, predictions.size())
                .filter(i -> column >= 0 && !rows.get(i).cell(column).isEmpty())
                .map(i -> rows.get(i)
                                .cell(column)
                                .equalsIgnoreCase(predictions.get(i).label())
                        ? 1
                        : 0)
                .average()
                .stream()
                .boxed()
                .findFirst();
    }

    private static void print(Classified result, String label, PrintWriter out) throws IOException {
        StringWriter text = new StringWriter();
        try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
            csv.writeRecord("line", label);
            result.predictions().forEach(row -> csv.writeRecord(Long.toString(row.line()), row.label()));
        }
        out.print(text);
    }
}
