% Writes the MAT-files beside it: octave-cli write.m
W = [0.7 0.2 0.1; 0.125 0.75 0.125; 0 0.5 0.5];
S = sparse(W);
counts = uint16([10 30; 7 7]);
mask = sparse([1 0 1; 0 1 0] > 0);
cost = [1 2.5 -3];
note = "text";
record.W = W;
cube = ones(2, 2, 2);
roots = W * i;
save -v6 one-v6.mat W
save -v6 sparse-v6.mat S
save -v7 many-v7.mat note record cube roots W S counts mask cost
run.note = note;
run.none = [];
run.list = struct("W", {W, W});
run.result.W = W;
run.cost = cost;
save -v7 struct-v7.mat run
