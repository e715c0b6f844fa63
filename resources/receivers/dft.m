% The plain DFT receiver, for FarEcho to run. Put your own idea in place of the middle part.
%   farecho run scene.json --receiver "mine=octave --no-gui --quiet dft.m"
%   farecho run scene.json --receiver "mine=matlab -batch dft"
light = 299792458;
if exist('OCTAVE_VERSION', 'builtin')
  next = @() input('', 's');
else
  reader = java.io.BufferedReader(java.io.InputStreamReader(java.lang.System.in));
  next = @() char(reader.readLine());
end
while true
  try, request = jsondecode(next()); catch, break; end % FarEcho has closed the input.
  if ~endsWith(request.frame, '.mat'), disp('{"format": "mat"}'); continue; end
  frame = load(request.frame);
  w = request.waveform;

  [n, m] = size(frame.tx); % subcarriers, symbols; one antenna
  power = abs(fft(ifft(frame.grid .* conj(frame.tx), [], 1), [], 2)) .^ 2;
  % Cell-averaging CFAR: a box of 17 x 17 cells, less a guard of 5 x 5.
  ring = ones(17); ring(7:11, 7:11) = 0;
  around = power(mod(-8:n + 7, n) + 1, mod(-8:m + 7, m) + 1);
  isPeak = power > conv2(around, ring, 'valid') * (request.pfa ^ (-1 / nnz(ring)) - 1);
  for step = [-1 -1 -1 0 0 1 1 1; -1 0 1 -1 1 -1 0 1]
    isPeak = isPeak & power >= circshift(power, step);
  end
  [row, column] = find(isPeak);
  rangeM = (row - 1) * light / (2 * n * w.spacingHz);
  dopplerHz = (mod(column - 1 + m / 2, m) - m / 2) / m * n * w.spacingHz / (n + w.cpSamples);

  found = struct('rangeM', num2cell(rangeM), 'velocityMps', num2cell(dopplerHz * light / (2 * w.carrierHz)));
  disp(jsonencode(struct('detections', {num2cell(found)})));
end
