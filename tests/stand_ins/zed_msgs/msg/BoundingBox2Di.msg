Keypoint2Di[4] corners
