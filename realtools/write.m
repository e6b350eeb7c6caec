% Writes ../data.csv as Octave users do. check.py explains the names.
1;

function show(name, text)
  file = fopen(name, "w");
  fputs(file, text);
  fclose(file);
end

function write_array(kind, W)
  name = @(ending) [kind "-noheader-nolabels" ending];
  note = "a table";
  for option = {"-text", "-ascii", "-v4", "-v6", "-v7", "-binary", "-hdf5", "-zip"}
    save(option{1}, name(option{1}), "W");
  end
  save("-ascii", "-double", "-tabs", name("-tabs.txt"), "W");
  save("-text", name("-several.txt"), "note", "W");
  save("-v7", name("-several.mat"), "note", "W");
  forms = struct("sparse", sparse(W), "single", single(W), "member", struct("W", W));
  if (all(W(:) == round(W(:))))
    forms.integer = int32(W);
  end
  for [value, way] = forms
    save("-text", name(["-" way ".txt"]), "value");
    save("-v7", name(["-" way ".mat"]), "value");
  end
  csvwrite(name(".csv"), W);
  dlmwrite(name(".tsv"), W, "\t");
  dlmwrite(name("-spaces.txt"), W, " ");
  show(name("-literal.txt"), mat2str(W));
  show(name("-printed.txt"), evalc("W"));
  show(name("-printed-disp.txt"), disp(W));
  show(name("-printed-sparse.txt"), evalc("S = sparse(W)"));
  fixed_point_format(true, "local");
  output_precision(10, "local");
  show(name("-printed-scaled.txt"), evalc("W"));
end

pairs = reshape(strsplit(strtrim(fileread("../data.csv")), {",", "\n"}), 2, [])(:, 2:end)';
[~, ~, x] = unique(pairs(:, 1));
[~, ~, y] = unique(pairs(:, 2));
counts = accumarray([x(:) y(:)], 1);
write_array("counts", counts);
write_array("matrix", counts ./ sum(counts, 2));
write_array("samples", [x(:) y(:)]);
write_array("cost", 1:rows(counts));
csvwrite("matrix-noheader-nolabels-transposed.csv", (counts ./ sum(counts, 2))');
[row, column, count] = find(counts);
csvwrite("counts-long-noheader.csv", [row column count]);
