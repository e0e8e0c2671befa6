(** What [check_valid] establishes, as inequalities between polynomials. *)
From Surely Require Import Prelude Base.Polynomials Base.ResultFacts.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Cases Interpretation.Validity Interpretation.ReadFacts.
From Surely Require Import Interpretation.Read Interpretation.Values Interpretation.ShapeFacts.

Lemma sure_upper_iff b U : sure_upper b = Some U <-> upper b = Some (U, []).
Proof. unfold sure_upper. destruct (upper b) as [[p [|]] |]; split; congruence. Qed.

Lemma need_sure_ok b U : need_sure b = Ok U -> upper b = Some (U, []).
Proof. now intros H%need_ok%sure_upper_iff. Qed.

Lemma upper_polynomial_eq b U random : upper b = Some (U, random) -> upper_polynomial b = U.
Proof. unfold upper_polynomial. now intros ->. Qed.

Lemma weighted_upper_ok {A} surely (weight : A -> Q) of l total :
  weighted_upper surely weight of l = Ok total ->
  (forall a, In a l ->
     exists U random, upper (of a) = Some (U, random) /\ (surely = true -> random = [])) /\
  forall point,
    eval point total == sum (fun a => weight a * eval point (upper_polynomial (of a))) l.
Proof.
  unfold weighted_upper. intros H. passed H as parts Hparts. injection H as <-. split.
  - intros a (part & _ & H)%(map_all_image _ _ _ Hparts). passed H as [U random] HU%need_ok.
    required H as Hsure. exists U, random. split; [assumption |]. intros ->. now apply is_empty_nil.
  - intros point. rewrite eval_add_all. apply map_all_ok in Hparts.
    induction Hparts as [| a part l parts H _ IH]; [reflexivity |]. cbn [sum].
    passed H as [U random] HU%need_ok%upper_polynomial_eq. required H as _. injection H as <-.
    now rewrite IH, eval_scale, HU.
Qed.

Section Valid.
Variables (st : state) (P : subproblem) (I : interpretation).

(** The conditions on rules and on least values, for coordinate [j] in the case [c]. *)
Record rule_holds (r : rule) (j : nat) (c : region) : Prop := {
  keeps_least : is_least_at (root_meaning I (lhs r)) j = true -> exists U,
    upper (applied I c LeftSide (data_at (root_meaning I (lhs r)) j) (lhs r)) = Some (U, []) /\
    forall p t, In (p, t) (branches r) -> dominates I (lower (term_bounds I c RightSide t j)) U;
  branch_bounded : forall F p t, result_at (root_meaning I (lhs r)) j = Some F ->
    In (p, t) (branches r) -> exists U random,
    upper (term_bounds I c RightSide t j) = Some (U, random) /\
    (is_sure_at (root_meaning I (lhs r)) j = true ->
     random = [] /\ dominates I (lower (applied I c LeftSide F (lhs r))) U);
  mean_bounded : forall F point, result_at (root_meaning I (lhs r)) j = Some F ->
    admissible I point ->
    expect (branches r) (fun t => eval point (upper_polynomial (term_bounds I c RightSide t j))) <=
    eval point (lower (applied I c LeftSide F (lhs r))) }.

Record joint_holds (number : nat) (k : joint) : Prop := {
  first_lacks_data : data_at (meaning_of I (first_symbol k)) (joint_coordinate k) = [];
  second_lacks_data : data_at (meaning_of I (second_symbol k)) (joint_coordinate k) = [];
  pairs_checked : forall a b r r',
    nth_error (rules st) a = Some r -> In a (usable P) ->
    has_root (first_symbol k) (lhs r) = true ->
    nth_error (rules st) b = Some r' -> In b (usable P) ->
    has_root (second_symbol k) (lhs r') = true ->
    check_rule_pair st I number k (a, r) (b, r') = Ok tt }.

Record valid_interpretation : Prop := {
  valid_wf : wf_interpretation st I;
  valid_shaped : forall t, has_shape I (val I t);
  valid_stuck : forall f j, mem f (callable st) = true ->
    is_never_stuck st f = true \/ covers_data I (meaning_of I f) j = true;
  valid_rules : forall i r j, nth_error (rules st) i = Some r -> In i (usable P) ->
    (j < dimension I)%nat -> claims_at I r j = true ->
    exists cs, cases_of_rule st I i j = Ok cs /\ forall c, In c cs -> rule_holds r j c;
  valid_joints : forall number k, nth_error (joints I) number = Some k -> joint_holds number k;
  no_joints_in_runs : asks P = AlmostSure -> joints I = [] }.

Lemma checked_rule_holds r j c u v : is_dist (branches r) ->
  check_least I r j c = Ok u -> check_result I r j c = Ok v -> rule_holds r j c.
Proof using.
  unfold check_least, check_result. intros Hdist Hleast Hresult.
  assert (Hsure : forall F p t, result_at (root_meaning I (lhs r)) j = Some F ->
    is_sure_at (root_meaning I (lhs r)) j = true -> In (p, t) (branches r) ->
    exists U, upper (term_bounds I c RightSide t j) = Some (U, []) /\
              dominates I (lower (applied I c LeftSide F (lhs r))) U).
  { intros F p t HF Hsure Ht%(in_map snd). rewrite HF, Hsure in Hresult.
    destruct (check_all_ok _ _ _ Hresult t Ht) as [? H]. passed H as U HU%need_sure_ok.
    required H as Hle%at_least_sound. eauto. }
  split.
  - intros E. rewrite E in Hleast. passed Hleast as U HU%need_sure_ok. required Hleast as H.
    exists U. split; [assumption |]. intros p t Ht%(in_map snd).
    exact (at_least_sound _ _ _ (proj1 (forallb_forall _ _) H t Ht)).
  - intros F p t HF Ht. destruct (is_sure_at _ j).
    + destruct (Hsure F p t HF eq_refl Ht) as (U & HU & Hle). eauto 6.
    + rewrite HF in Hresult. passed Hresult as total [H _]%weighted_upper_ok.
      destruct (H _ Ht) as (U & random & HU & _). now exists U, random.
  - intros F point HF Hpoint. destruct (is_sure_at _ j).
    + apply expect_at_most; [assumption |]. intros p t Ht.
      destruct (Hsure F p t HF eq_refl Ht) as (U & ->%upper_polynomial_eq & Hle). auto.
    + rewrite HF in Hresult. passed Hresult as total [_ H]%weighted_upper_ok.
      required Hresult as Hle%at_least_sound. specialize (Hle point Hpoint). now rewrite H in Hle.
Qed.

Lemma listed_covers_stuck_calls f j : wf_interpretation st I -> mem f (callable st) = true ->
  (In f (listed I) -> covers_stuck_calls st I f = true) ->
  is_never_stuck st f = true \/ covers_data I (meaning_of I f) j = true.
Proof using.
  intros HI Hf H. destruct (result_at (meaning_of I f) j) as [F |] eqn:HF;
    [| right; unfold covers_data; now rewrite HF].
  destruct (in_dec Nat.eq_dec f (listed I)) as [[| Hall]%H%orb_true_iff | Hnot]; [now left | |].
  - right. apply (proj1 (forallb_forall _ _) Hall), in_seq.
    apply (result_in_dimension st I HI) in HF. lia.
  - rewrite (unlisted_default st I HI f Hnot), Hf in HF. unfold result_at in HF. simpl in HF.
    now rewrite nth_repeat in HF.
Qed.
End Valid.

Lemma check_valid_read st P given I :
  check_valid st P given = Ok I -> read_interpretation st given = Ok I.
Proof.
  unfold check_valid. intros H. passed H as M HM. passed H as ? _. required H as _.
  passed H as ? _. required H as _. passed H as ? _. congruence.
Qed.

Theorem check_valid_ok (st : state) P given I :
  check_valid st P given = Ok I -> wf_system st -> valid_interpretation st P I.
Proof.
  unfold check_valid. set (numbered := filter _ (enumerate (rules st))). intros H Hwf.
  passed H as M HI%read_interpretation_wf. passed H as ? Hshapes. required H as Hstuck.
  passed H as ? Hrules. required H as Hruns. passed H as ? Hjoints. injection H as ->.
  assert (Hnumbered : forall i r, nth_error (rules st) i = Some r -> In i (usable P) ->
                                  In (i, r) numbered).
  { intros i r Hr Hi. apply filter_In. now rewrite in_enumerate, mem_in. }
  split; [assumption | exact (check_shapes_sound I st HI _ Hshapes) |..].
  - intros f j Hf. apply listed_covers_stuck_calls; try assumption.
    intros H%(proj1 (forallb_forall _ _) Hstuck). now rewrite Hf in H.
  - intros i r j Hr Hi Hj Hclaims.
    destruct (check_all_ok _ _ _ Hrules _ (Hnumbered i r Hr Hi)) as [? Hrule].
    destruct (check_all_ok _ _ _ Hrule j) as [? H]; [apply in_seq; lia |].
    cbn [fst snd] in H. rewrite Hclaims in H. passed H as cs Hcs. exists cs. split; [assumption |].
    intros c [? Hc]%(check_all_ok _ _ _ H). passed Hc as ? Hleast.
    eapply checked_rule_holds; eauto using branches_dist, nth_error_In.
  - intros number k [? H]%in_enumerate%(check_all_ok _ _ _ Hjoints).
    unfold check_joint in H. cbn [fst snd] in H. required H as [Hfirst Hsecond]%andb_true_iff.
    split; [now apply is_empty_nil.. |]. intros a b r r' Hr Ha Hroot Hr' Hb Hroot'.
    destruct (check_all_ok _ _ _ H (a, r)) as [? Hpairs]; [apply filter_In; auto |].
    destruct (check_all_ok _ _ _ Hpairs (b, r')) as [[] Hpair];
      [apply filter_In; auto | assumption].
  - intros E. rewrite E, orb_false_r in Hruns. now apply is_empty_nil.
Qed.
