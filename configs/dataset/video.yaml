name: video
seed: 0 # of the downsampling and the synthetic scenes
max_elements: null # downsample to this many frames

# For source=original:
path: null # any folder of videos
edition: null # vsumm: download VSUMM even if there is a folder clips/
vsumm_videos: [v11, v12, v13, v14, v15, v16]
frames_per_second: 1.0
weights: timm/resnet18.a1_in1k # a Hugging Face model, torchvision, or a file
interpolation: null # bilinear or bicubic; null takes what the weights were published with
crop: null # the share of a frame's shorter side that the network sees; null likewise
allow_cut: false # true uses what is there of a truncated video, with a warning
batch_size: 32
device: null # null takes a GPU if there is one
