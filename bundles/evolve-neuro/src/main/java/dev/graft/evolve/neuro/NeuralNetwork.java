package dev.graft.evolve.neuro;

import dev.graft.api.CommandException;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.neuro.csv.DecimalMark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

@Component
@Name("neural-network")
@Help("Evolves a network that tells a CSV file's label column from its numbers and categories.")
public final class NeuralNetwork implements Strategy<Problem, NeuralNetwork.Parameters> {
    public record Parameters(
            @Help("The CSV file to learn from.") Path data,

            @Help("The name of the column that holds each row's class.")
            String label,

            @Help("Columns not to learn from, such as a row number.")
            Optional<List<String>> ignore,

            @Help("Columns to learn from although they look like identifiers or free text.")
            List<String> keep,

            @Help("Whether to learn from categories. By default encode, unless ignore, hold-out, hidden and decay"
                    + " are all set, as in a run that Graft 1.0.0 saved.")
            Optional<TextColumns> textColumns,

            @Help("The decimal mark. By default, as the file's numbers show.")
            Optional<DecimalMark> decimal,

            @Range(min = 0.01, max = 0.9) @Help("The share of rows that only measure accuracy. By default, 0.3.")
            Optional<Double> holdOut,

            @Range(min = 0, max = 1000) @Help("The number of hidden neurons. By default, 4.")
            Optional<Integer> hidden,

            @Range(min = 0, max = 1000) @Help("The cost of large weights, against overfitting. By default, 0.001.")
            Optional<Double> decay,

            @Default("gaussian") @Help("How weights change while no mutations are named.")
            Mutation weights,

            @Help("Where to save the best network, for the command classify.")
            Optional<Path> model) {
        /**
         * A run that Graft 1.0.0 saved lists every option but "text-columns", and must still give its result. To see
         * that they were all given, their defaults are filled in here.
         */
        public Parameters {
            boolean former = Stream.of(ignore, holdOut, hidden, decay).allMatch(Optional::isPresent);
            textColumns = Optional.of(textColumns.orElse(former ? TextColumns.SKIP : TextColumns.ENCODE));
            ignore = Optional.of(ignore.orElse(List.of()));
            holdOut = Optional.of(holdOut.orElse(0.3));
            hidden = Optional.of(hidden.orElse(4));
            decay = Optional.of(decay.orElse(0.001));
        }
    }

    @Override
    public Problem create(Parameters parameters) {
        return random -> {
            Examples examples = Examples.read(parameters, random);
            parameters.model().ifPresent(model -> checkDestination(model, parameters.data()));
            return new Training(parameters, examples);
        };
    }

    private static void checkDestination(Path model, Path data) {
        String refusal = "the network cannot be saved as " + model + ": ";
        if (Files.isDirectory(model)
                || !Files.isDirectory(model.toAbsolutePath().resolveSibling("."))) {
            throw new CommandException(refusal + "name a file in a folder that exists");
        }
        try {
            if (Files.exists(model) && Files.isSameFile(model, data)) {
                throw new CommandException(refusal + "that is the data file");
            }
        } catch (IOException e) {
            throw new CommandException(refusal + e.getMessage(), e);
        }
    }
}
