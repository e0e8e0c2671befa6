(** An interpretation that has been read is well formed. *)
From Surely Require Import Prelude Base.Polynomials Base.ResultFacts.
From Surely Require Import Interpretation.Meaning Interpretation.Read.

Lemma lookup_cases {A} f (table : list (nat * A)) :
  match lookup f table with Some m => In (f, m) table | None => ~ In f (map fst table) end.
Proof.
  induction table as [|[g m] table IH]; simpl; [easy |].
  destruct (Nat.eqb_spec g f) as [-> |]; [now left |]. destruct (lookup f table); tauto.
Qed.

Lemma constructor_result l ps j p :
  result_at (constructor_meaning l ps) j = Some p -> p = nth j ps [].
Proof.
  unfold result_at. simpl. revert j. induction ps as [|q ps IH]; intros [|j]; simpl; try easy;
    [congruence | apply IH].
Qed.

Lemma constructor_wf d arity l ps : wf_atoms d arity l -> length ps = d ->
  (forall j, is_proper d arity (length l) (nth j ps []) = true) ->
  wf_meaning d arity (constructor_meaning l ps).
Proof.
  intros Hl Hlength Hps. split; try easy; [simpl; now rewrite map_length |].
  intros j p ->%constructor_result. apply Hps.
Qed.

Lemma unlisted_wf d arity is_defined : wf_meaning d arity (unlisted_meaning d is_defined).
Proof.
  assert (Hatoms : wf_atoms d arity []) by now intros [|].
  destruct is_defined; [split | apply constructor_wf]; unfold data_at, result_at; simpl;
    auto using repeat_length; intros j; now rewrite nth_repeat.
Qed.

Section Reader.
Variables (st : state) (d : nat).

Lemma read_polynomial_proper arity n p q :
  read_polynomial d arity n p = Ok q -> is_proper d arity n q = true.
Proof using.
  unfold read_polynomial. intros H. required H as [_ Hq]%andb_true_iff. now injection H as <-.
Qed.

Lemma read_vector_proper arity n ps qs : read_vector d arity n ps = Ok qs ->
  length qs = d /\ forall j, is_proper d arity n (nth j qs []) = true.
Proof using.
  unfold read_vector. intros H. required H as Hlength%Nat.eqb_eq.
  split; [now rewrite (map_all_length _ _ _ H) |]. intros j.
  destruct (nth_in_or_default j qs []) as [Hq | ->]; [| reflexivity].
  now apply (map_all_source _ _ _ H) in Hq as (p & _ & Hq%read_polynomial_proper).
Qed.

Lemma read_atoms_wf arity given l : read_atoms d arity given = Ok l -> wf_atoms d arity l.
Proof using.
  intros H n a ([i g] & Hg & Ha)%(map_all_nth _ _ _ H).
  assert (i = n) as ->.
  { pose proof (nth_error_map_indexed (fun i _ => i) given n) as E. unfold map_indexed in E.
    rewrite (map_nth_error _ _ _ Hg) in E. destruct (nth_error given n); simpl in E; congruence. }
  unfold read_atom in Ha. destruct g; cbn [fst snd] in Ha;
    passed Ha as p Hp%read_polynomial_proper; passed Ha as q Hq%read_polynomial_proper;
    now injection Ha as <-.
Qed.

Lemma read_meaning_wf given f m : read_meaning st d given = Ok (f, m) ->
  (f < length (arities st))%nat /\ wf_meaning d (arity_of st f) m /\
  (mem f (callable st) = false -> m = constructor_meaning (atoms m) (data m)).
Proof using.
  unfold read_meaning. intros H. passed H as arity Harity%pick_at_ok.
  passed H as l Hl%read_atoms_wf. passed H as ps [Hlength Hps]%read_vector_proper.
  assert (Hf : (Given.symbol given < length (arities st))%nat)
    by (apply nth_error_Some; congruence).
  apply (fun H => nth_error_nth _ _ O H) in Harity. subst arity.
  destruct (mem (Given.symbol given) _) eqn:Hcallable.
  - passed H as cost Hcost%read_polynomial_proper. passed H as rs Hrs.
    required H as Hcount%Nat.eqb_eq. required H as _. injection H as <- <-.
    split; [assumption |]. split; [| congruence]. split; try assumption.
    unfold result_at. cbn [results atoms]. intros j p Hp.
    destruct (nth_in_or_default j rs None) as [Hin | E]; [| congruence]. rewrite Hp in Hin.
    apply (map_all_source _ _ _ Hrs) in Hin as ([o |] & _ & H); [| easy]. cbn [read_optional] in H.
    passed H as q Hq%read_polynomial_proper. now injection H as <-.
  - required H as _. injection H as <- <-. auto using constructor_wf.
Qed.

Lemma read_joint_wf given k : read_joint st d given = Ok k -> wf_joint st d k.
Proof using.
  unfold read_joint. destruct (Given.joint_symbols given) as [f g]. intros H.
  passed H as m Hm%pick_at_ok. passed H as n Hn%pick_at_ok. required H as _.
  required H as Hj%Nat.ltb_lt. passed H as l Hl%read_atoms_wf.
  passed H as p [Hp _]%read_polynomial_proper%andb_true_iff. injection H as <-.
  split; try assumption. unfold arity_of. simpl.
  now rewrite (nth_error_nth _ _ _ Hm), (nth_error_nth _ _ _ Hn).
Qed.
End Reader.

Lemma is_empty_nil {A} (l : list A) : is_empty l = true -> l = [].
Proof. now destruct l. Qed.

Theorem read_interpretation_wf st given I :
  read_interpretation st given = Ok I -> wf_interpretation st I.
Proof.
  unfold read_interpretation. set (d := Given.dimension given). intros H.
  required H as [Hd%Nat.ltb_lt _]%andb_true_iff. passed H as maps Hmaps. passed H as table Htable.
  required H as Hdistinct%distinct_nodup. passed H as bounds Hjoints. required H as _.
  required H as Hunguarded%orb_true_iff. required H as Hwhole%orb_true_iff. injection H as <-.
  pose proof (fun f m Hin => let (g, Hg) := map_all_source _ _ _ Htable (f, m) Hin in
                             read_meaning_wf st d g f m (proj2 Hg)) as Hentry.
  assert (Hcases : forall f, In (f, meaning_in st d table f) table \/
    ~ In f (map fst table) /\ meaning_in st d table f = unlisted_meaning d (mem f (callable st))).
  { intros f. unfold meaning_in. pose proof (lookup_cases f table).
    destruct (lookup f table); auto. }
  split; cbn [signature dimension shapes listed meaning_of joints analyses]; try easy.
  - now intros S (ps & _ & H%read_vector_proper)%(map_all_source _ _ _ Hmaps).
  - intros f. destruct (Hcases f) as [H | [_ ->]]; [now apply Hentry | apply unlisted_wf].
  - intros f Hf. destruct (Hcases f) as [H | [_ ->]]; [now apply (Hentry f) | now rewrite Hf].
  - intros f Hf. now destruct (Hcases f) as [H%(in_map fst) | [_ H]].
  - intros f ([g m] & <- & H)%in_map_iff. now apply (Hentry g m).
  - now intros k (g & _ & H%read_joint_wf)%(map_all_source _ _ _ Hjoints).
  - destruct Hunguarded as [H%is_empty_nil | [H%is_empty_nil Hatoms]%andb_true_iff]; [now left |].
    right. split; [assumption |]. rewrite forallb_forall in Hatoms. intros f.
    destruct (Hcases f) as [Hf%Hatoms%is_empty_nil | [_ ->]]; [assumption | now destruct (mem _ _)].
  - destruct Hwhole as [H%is_empty_nil | H]; [now left | right]. rewrite forallb_forall in H.
    intros f Hf. now destruct (Hcases f) as [Hin%H | [Hnot _]].
Qed.
