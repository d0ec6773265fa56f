package machine

import (
	"os"
	"os/exec"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// GPUVariables are those by which a scheduler or a user gives a process its GPUs.
var GPUVariables = []string{"CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "HIP_VISIBLE_DEVICES"}

// GPUs returns the GPUs that this process was given, or else all of the machine's.
func GPUs() ([]string, error) {
	for _, name := range GPUVariables {
		list, given := os.LookupEnv(name)
		if gpus := strings.Fields(strings.ReplaceAll(list, ",", " ")); len(gpus) > 0 && list != "-1" && list != "NoDevFiles" {
			return gpus, nil
		} else if given {
			return nil, usage.Errorf("the grid uses {gpu}, but %s=%q gives sweep none", name, list)
		}
	}
	out, err := exec.Command("nvidia-smi", "--query-gpu=index", "--format=csv,noheader").Output()
	if gpus := strings.Fields(string(out)); err == nil && len(gpus) > 0 {
		return gpus, nil
	}
	return nil, usage.Errorf("the grid uses {gpu}, but nvidia-smi lists none; name them, as in CUDA_VISIBLE_DEVICES=0,1")
}
